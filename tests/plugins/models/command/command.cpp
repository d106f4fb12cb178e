// The `command` model.
#include <cmath>
#include <csignal>
#include <numbers>
#include <sstream>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

/// One call, at x = 1/3 and v = (2, 100000), of a script with these options. It minimises `f`.
Result call_once(const TempFolder& folder, const std::string& script, const std::string& options) {
  write_script(folder, "simulate", script);
  const std::string text = R"yaml(
problem:
  variables: {x: {start: 0.3333333333333333}, v: {size: 2, start: [2, 100000]}}
  constants: {mesh: "a b; $(touch gotcha)", k: 1.5e3}
  minimize: f
  model: {command: {keep: none, run: [./simulate, "{{x}}", "{{mesh}}"], )yaml" +
                           options + "}}";
  return Solver::from_text(text, folder.path()).evaluate_start();
}

bool are_gone(const std::string& ids) {
  std::istringstream list(ids);
  for (int id = 0; list >> id;) {
    if (kill(id, 0) == 0) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("numbers are read as simulators print them") {
  const auto [printed, value] = GENERATE(table<std::string, double>({
      {"1.5D+03", 1500},
      {"0.5771964-104", 5.771964e-105},
      {"= -.25E-1 kg", -0.025},
      {": +7.", 7},
      {"\\r\\n  12e2,", 1200},
      {"1.5-100.25", 1.5},
      {"3.5deg", 3.5},
      {"1e-400", 0},
      {"1 F 2", 2},
  }));
  const TempFolder folder;
  CHECK(call_once(folder, "printf 'F " + printed + "'", "outputs: {f: {after: F}}").objective ==
        value);
}

TEST_CASE("a call with no usable number fails, and says why") {
  const auto [script, reason] = GENERATE(table<std::string, std::string>({
      {"echo 'F *****'", "too large for its field"},
      {"echo F NaN", "`NaN` is not a number"},
      {"echo F 1.#QNAN", "is not a number"},
      {"echo F 1,5", "decimal comma"},
      {"echo F 1e999", "out of range"},
      {"echo G 1", "the text `F` is not there"},
      {"echo F 1; echo no licence >&2; exit 4", "exit code 4"},
      {"echo no licence >&2; exit 4", "no licence"},
      {"kill -SEGV $$", "Segmentation fault"},
  }));
  const TempFolder folder;
  const Result result = call_once(folder, script, "outputs: {f: {after: F}}");
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Catch::Contains(reason));
}

TEST_CASE("outputs come by marker, pattern or JSON, from any file") {
  const TempFolder folder;
  const Result result = call_once(
      folder,
      R"(echo 'F 1 F 2 modes: 3 4,5'; echo 't=0.5s t=0.75s' > log; echo '{"a": {"b": [8, 9]}}' > r.json; exit 3)",
      R"(exit_codes: [0, 3], outputs: {f: {after: F, occurrence: first}, m: {after: modes, size: 3},
                                     t: {file: log, regex: 't=([\d.]+)s'}, j: {file: r.json, json: a.b.1}})");
  CHECK_THAT(to_json(result),
             Catch::Contains(R"("outputs":{"f":1.0,"m":[3.0,4.0,5.0],"t":0.75,"j":9.0})"));
}

TEST_CASE("templates, arguments and the environment are filled in, and stay text") {
  const TempFolder folder;
  folder.write("deck.tpl", "{{x}}|{{x:8.3f}}|{{k:.2D}}|{{v}}|{{v:7d}}|{{ v[1] }}|{{}}\r\n");
  folder.write("mesh/nodes", "copied\n");
  folder.write("table", "linked\n");
  const std::string seen = folder.path() / "seen";
  const Result result = call_once(
      folder, "{ cat - mesh/nodes table; echo \"$1|$2|$SPEED\"; ls; } > " + seen + "; echo F 1",
      R"(outputs: {f: {after: F}}, templates: {deck: deck.tpl}, input: deck, copy: mesh, link: table, environment: {SPEED: "{{v[1]}}"})");
  CHECK(result.objective == 1);
  CHECK(read_file(seen) ==
        "0.3333333333333333|   0.333|1.50D+03|2 100000|      2 100000|2|{{\r\ncopied\nlinked\n"
        "0.3333333333333333|a b; $(touch gotcha)|2\ndeck\nmesh\nstderr.txt\nstdout.txt\ntable\n");
  CHECK(read_file(folder.path() / "table") == "linked\n");

  folder.write("deck.tpl", "{{v[2]:5.1f}}");
  CHECK_THAT(call_once(folder, "echo F 1", "outputs: {f: {after: F}}, templates: {deck: deck.tpl}")
                 .message,
             Catch::Contains("does not fit its field"));
}

TEST_CASE("a command's faults are found before it runs") {
  const auto [options, message] = GENERATE(table<std::string, std::string>({
      {"outputs: {f: {after: F}}, templates: {deck: deck.tpl}",
       "deck.tpl:2:3: `mehs` is neither a variable nor a constant nor a `let`; did you mean "
       "`mesh`?"},
      {"outputs: {f: {after: F}}, templates: {../deck: deck.tpl}", "within the call's folder"},
      {"outputs: {f: {after: F}}, copy: absent", "a path is relative to the run file"},
      {"outputs: {f: {afer: F}}", "did you mean `after`?"},
      {"outputs: {f: {regex: '(1'}}", "not a regular expression"},
      {"outputs: {g: {after: F}}", "`f`"},
  }));
  const TempFolder folder;
  folder.write("deck.tpl", "\n  {{mehs}}");
  CHECK_THROWS_WITH(call_once(folder, "", options), Catch::Contains(message));
}

TEST_CASE("a failed call is tried again") {
  const TempFolder folder;
  const std::string mark = folder.path() / "mark";
  CHECK(call_once(folder, "test -e " + mark + " || { touch " + mark + "; exit 1; }; echo F 4",
                  "retries: 1, outputs: {f: {after: F}}")
            .objective == 4);
}

TEST_CASE("when the first calls all fail the run stops, shows why, and keeps their folders") {
  const Simulation simulation;
  write_script(simulation.folder, "simulate", "echo cannot open mesh >&2; exit 1");
  const Finished done = simulation.ravine({"run", "run.yaml"});
  CHECK(done.code == 1);
  CHECK_THAT(done.out, Catch::Contains("the first 20 calls all failed") &&
                           Catch::Contains("cannot open mesh"));
  const std::filesystem::directory_iterator kept(simulation.folder.path() / "run.run/calls");
  CHECK_THAT(read_file(kept->path() / "failure.txt"),
             Catch::Contains("cannot open mesh") && Catch::Contains("x = "));
}

TEST_CASE("check runs the program only when asked to") {
  const Simulation simulation;
  CHECK(simulation.ravine({"check", "run.yaml"}).code == 0);
  CHECK(simulation.calls() == 0);
  CHECK_THAT(simulation.ravine({"check", "run.yaml", "--evaluate"}).out,
             Catch::Contains("mass    2"));
  CHECK(simulation.calls() == 1);
  CHECK_FALSE(std::filesystem::exists(simulation.folder.path() / "run.run"));
}

TEST_CASE("no process outlives a time-out, Ctrl-C or the host's death") {
  const int signal = GENERATE(0, SIGINT, SIGKILL);
  const Simulation simulation;
  const std::string ids = simulation.folder.path() / "ids";
  // One grandchild is deaf to SIGTERM, and the other has made itself a daemon.
  write_script(simulation.folder, "simulate",
               "(trap '' TERM; exec sleep 600) & a=$!\nsetsid sleep 600 & echo $$ $a $! > " + ids +
                   ".part\nmv " + ids + ".part " + ids + "\nwait");
  Process run({ravine_program(), "run", "run.yaml", "--set", "budget=1", "--set",
               signal == 0 ? "problem.model.command.timeout=1" : "seed=1"},
              simulation.folder.path());
  REQUIRE(eventually([&] { return std::filesystem::exists(ids); }));
  if (signal != 0) run.signal(signal);
  const Finished done = run.wait();
  CHECK(done.code == (signal == 0 ? 1 : 128 + signal));
  if (signal == 0) CHECK_THAT(done.out, Catch::Contains("timeout"));
  CHECK(eventually([&] { return are_gone(read_file(ids)); }));
}

TEST_CASE("ngspice sizes a matching network as the theory does") {
  const Result result =
      Solver::from_text(read_file(source_folder() / "configs/problems/matching-network.yaml"),
                        source_folder() / "configs/problems")
          .run();
  const double omega = 2 * std::numbers::pi * 10e6;
  const double q = std::sqrt(1000.0 / 50 - 1);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["L"] * 1e-6 / (q * 50 / omega), near(1, 1e-4));
  CHECK_THAT(result["C"] * 1e-12 / (q / 1000 / omega), near(1, 1e-4));
}

}  // namespace ravine::test
