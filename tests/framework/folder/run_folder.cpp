// Run folders: resume, reuse and export.
#include <csignal>
#include <ravine/kept_run.hpp>
#include <ravine/random.hpp>

#include "support/simulators.hpp"

namespace ravine::test {
namespace fs = std::filesystem;

TEST_CASE("a run killed at 20 seeded moments resumes each time to the result of an unbroken one") {
  const Simulation simulation("workers: 2");
  const std::string unbroken =
      timeless(simulation.ravine({"run", "run.yaml", "--json", "--out", "whole"}).out);
  const std::ptrdiff_t all_calls = simulation.calls();
  REQUIRE(all_calls > 40);
  Random random(7);
  for (int trial = 0; trial < 20; ++trial) {
    const std::string out = "trial-" + std::to_string(trial);
    const std::ptrdiff_t before = simulation.calls();
    const auto moment =
        static_cast<std::ptrdiff_t>(1 + random.index(static_cast<std::size_t>(all_calls - 5)));
    Process run({ravine_program(), "run", "run.yaml", "--out", out}, simulation.folder.path());
    REQUIRE(eventually([&] { return simulation.calls() - before >= moment; }));
    run.signal(trial % 4 == 0 ? SIGINT : SIGKILL);
    run.wait();
    CAPTURE(trial, moment);
    CHECK(timeless(simulation.ravine({"resume", out, "--json"}).out) == unbroken);
    CHECK(simulation.calls() - before <= all_calls + 2);  // The two that were in flight.
  }
}

TEST_CASE("a torn journal keeps what is whole") {
  const TempFolder folder;
  int calls = 0;
  const auto solver = [&] {
    return Solver::from_text(
        "problem: {model: {rastrigin: {size: 4}}}\npipeline: differential-evolution\nbudget: 3000");
  };
  const std::string unbroken = timeless(solver().out(folder.path()).run());
  const fs::path journal = folder.path() / "journal.sqlite";
  const double share = GENERATE(0.0, 0.0001, 0.3, 0.777, 0.9999);
  fs::resize_file(journal,
                  static_cast<std::uintmax_t>(share * static_cast<double>(fs::file_size(journal))));

  const auto count_replayed = [&](LogLevel, std::string_view line) {
    if (line.ends_with("answered from the journal")) calls = std::stoi(std::string(line));
  };
  CHECK(timeless(Solver::resume(folder.path()).observe({.on_log = count_replayed}).run()) ==
        unbroken);
  CHECK(calls >= 3000 * (share - 0.1));
  CHECK(timeless(Solver::resume(folder.path()).observe({.on_log = count_replayed}).run()) ==
        unbroken);
  CHECK(calls == 3000);
}

TEST_CASE("a full disk stops a run with its best point, and it can go on") {
  const Simulation simulation;
  const std::string unbroken =
      timeless(simulation.ravine({"run", "run.yaml", "--json", "--out", "whole"}).out);
  const Finished full =
      Process({"prlimit", "--fsize=150000", ravine_program(), "run", "run.yaml", "--out", "full"},
              simulation.folder.path())
          .wait();
  CHECK(full.code == 1);
  CHECK_THAT(full.out, Catch::Contains("cannot write") && Catch::Contains("ravine resume full") &&
                           Catch::Contains("Objective"));
  CHECK(timeless(simulation.ravine({"resume", "full", "--json"}).out) == unbroken);
  CHECK(simulation.calls() <= 2 * 60 + 1);
}

TEST_CASE("resume grants no new budget, but takes a larger one") {
  const Simulation simulation;
  simulation.ravine({"run", "run.yaml", "--out", "kept", "--set", "budget=25", "--seed", "random"});
  simulation.ravine({"resume", "kept"});
  CHECK(simulation.calls() == 25);
  const std::string longer =
      simulation.ravine({"resume", "kept", "--json", "--set", "budget=32"}).out;
  CHECK(simulation.calls() == 32);
  CHECK(read_file(simulation.folder.path() / "kept/result.json") == longer);
}

TEST_CASE("a changed program, template, data file or problem is refused by name") {
  const Simulation simulation;
  simulation.folder.write("points.csv", "t,y\n1,2\n2,4.1\n");
  simulation.folder.write(
      "fit.yaml", "problem: {variables: {a: {}}, fit: {data: points.csv, formula: y == a*t}}");
  const std::string name = GENERATE("simulate", "deck.tpl", "points.csv");
  simulation.ravine({"run", name == "points.csv" ? "fit.yaml" : "run.yaml", "--out", "kept",
                     "--set", "budget=3"});
  CHECK_THAT(simulation.ravine({"resume", "kept", "--set", "problem.name=other"}).err,
             Catch::Contains("the `problem` is not the one"));

  simulation.folder.write(name, read_file(simulation.folder.path() / name) + "\n");
  const Finished done = simulation.ravine({"resume", "kept"});
  CHECK(done.code == 2);
  CHECK_THAT(done.err, Catch::Contains('`' + name + "` has changed"));
}

TEST_CASE("a folder that is in use, holds a run or holds other files is left alone") {
  const Simulation simulation;
  const auto error_of = [&](const std::vector<std::string>& words) {
    const Finished done = simulation.ravine(words);
    CHECK(done.code == 2);
    return done.err;
  };
  CHECK_THAT(error_of({"run", "run.yaml", "--out", "."}), Catch::Contains("not empty"));
  simulation.ravine({"run", "run.yaml", "--out", "kept", "--set", "budget=1"});
  CHECK_THAT(error_of({"run", "run.yaml", "--out", "kept"}), Catch::Contains("holds another run"));

  write_script(simulation.folder, "simulate", "exec sleep 600");
  const Process running({ravine_program(), "run", "run.yaml", "--out", "busy"},
                        simulation.folder.path());
  REQUIRE(eventually([&] { return fs::exists(simulation.folder.path() / "busy/calls"); }));
  CHECK_THAT(error_of({"resume", "busy"}), Catch::Contains("in use"));
  CHECK_THAT(error_of({"run", "run.yaml", "--out", "busy"}), Catch::Contains("in use"));
}

TEST_CASE("reuse repeats no simulation of a fixed sample, and refuses a changed input") {
  const Simulation simulation;
  std::vector<std::string> words{
      "run",   "run.yaml",    "--json", "--pipeline", "{random-search: {samples: 30}}",
      "--set", "verify=false"};
  const auto with = [&](const std::vector<std::string>& more) {
    std::vector<std::string> all = words;
    all.insert(all.end(), more.begin(), more.end());
    return simulation.ravine(all);
  };
  with({"--out", "first"});
  const std::ptrdiff_t calls = simulation.calls();
  const Finished reused =
      with({"--reuse", "first", "--out", "second", "--set", "problem.constants.limit=0"});
  with({"--reuse", "second"});
  CHECK(simulation.calls() == calls);
  std::string fresh = timeless(with({"--set", "problem.constants.limit=0"}).out);
  fresh.insert(fresh.find(R"(},"history")"), R"(,"reused":)" + std::to_string(calls));
  CHECK(timeless(reused.out) == fresh);
  CHECK_THAT(with({"--reuse", "first", "--set", "problem.constants.load=2"}).err,
             Catch::Contains("its answers do not hold"));
}

TEST_CASE("a model whose calls are kept is never told to leave out the values") {
  Shape shape;
  shape.variables = {{"x", -5, 5, 3}};
  shape.flags = RAVINE_GRADIENTS;
  int told = 0;
  const Model model = Model::batched(shape, [&](const Batch& batch) {
    told += (batch.raw().flags & RAVINE_VALUES_KNOWN) != 0 ? 1 : 0;
    for (std::size_t p = 0; p < batch.size(); ++p) {
      batch[p].objective = std::cosh(batch[p].x[0]);
      for (double& slope : batch[p].gradient) slope = std::sinh(batch[p].x[0]);
    }
  });
  const TempFolder folder;
  const Result kept = Solver(model).pipeline("sqp").out(folder.path() / "kept").run();
  CHECK(told == 0);
  CHECK(Solver(model).pipeline("sqp").run().evaluations.cost() == kept.evaluations.cost());
  CHECK(told > 0);
}

TEST_CASE("export writes each evaluation, and a name stays text") {
  const Simulation simulation;
  simulation.ravine({"run", "run.yaml", "--out", "kept"});
  const std::string csv = simulation.ravine({"export", "kept"}).out;
  CHECK_THAT(
      csv,
      Catch::StartsWith(
          "evaluation,cost,stage,failed,objective,violation,x,y,\"'=stress, hot\",mass,stress\n"
          "1,1,random-search,0,2,0,0,0,-1.5,2,0\n"));
  CHECK_THAT(csv, Catch::Contains(",random-search,1,,,1.") && Catch::Contains(",,,\n"));
  CHECK(std::count(csv.begin(), csv.end(), '\n') == 1 + simulation.calls());
}

// The fixture is never written anew: every later release must open it as it is.
TEST_CASE("a run folder of format 1 opens whole") {
  const TempFolder folder;
  fs::copy(source_folder() / "tests/framework/folder/format-1", folder.path(),
           fs::copy_options::recursive);
  const fs::path kept = folder.path() / "kept";
  Vector objectives;
  CHECK(KeptRun(kept).for_each_evaluation(
      [&](const KeptEvaluation& e) { objectives.push_back(e.failed ? -1 : e.objective); }));
  CHECK(objectives == Vector{5, 2, 1, 2, -1});

  // The simulator fails every call when this is set, so the answers can only be the journal's.
  const Finished resumed =
      Process({"env", "SIMULATOR_IS_GONE=1", ravine_program(), "resume", kept, "--json"}).wait();
  CHECK_THAT(resumed.out, Catch::Contains(R"("objective":1.0,"x":{"x":2.0})"));
  CHECK_THAT(resumed.err, Catch::Contains("5 calls were answered from the journal"));

  folder.write("kept/provenance.yaml", "format: 99");
  CHECK_THROWS_WITH(KeptRun(kept), Catch::Contains("use a newer Ravine"));
}

}  // namespace ravine::test
