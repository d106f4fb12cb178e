// What a cluster does to a run: signals for the whole job, and disks with poor locks.
#include <unistd.h>

#include <csignal>
#include <ravine/ravine.hpp>
#include <sstream>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

/// Its 12th call waits in `trap` for as long as the file `slow` is there, and says who it is.
void stall_twelfth_call(const Simulation& simulation, const std::string& trap) {
  const std::string folder = simulation.folder.path();
  simulation.folder.write("slow", "");
  write_script(simulation.folder, "simulate",
               "cd " + folder + "\nif [ -e slow ] && [ $(wc -l < log) = 11 ]; then\n" + trap +
                   "\necho $$ $PPID > ids.part; mv ids.part ids\n"
                   "while [ -e slow ]; do sleep 0.02 & wait; done\nfi\ncd \"$OLDPWD\"\n" +
                   read_file(folder + "/simulate"));
}

std::vector<std::string> on_disk(const std::string& kind, std::vector<std::string> words) {
  const std::string mock = build_folder() / "tests/framework/workers/libcluster-disk.so";
  words.insert(words.begin(), {"env", "ASAN_OPTIONS=verify_asan_link_order=0", "LD_PRELOAD=" + mock,
                               "DISK=" + kind, ravine_program()});
  return words;
}

}  // namespace

TEST_CASE("a simulator that a scheduler's signal reaches first is no failed point") {
  const std::string trap =
      GENERATE(":", "trap 'exit 1' TERM", "trap 'echo MASS = -5 STRESS = 0; exit 0' TERM");
  const Simulation simulation("verify: false");
  const auto& folder = simulation.folder.path();
  stall_twelfth_call(simulation, trap);
  Process run({ravine_program(), "run", "run.yaml", "--out", "kept", "--set", "budget=14"}, folder);
  REQUIRE(eventually([&] { return std::filesystem::exists(folder / "ids"); }));
  int simulator = 0;
  int shepherd = 0;
  std::istringstream(read_file(folder / "ids")) >> simulator >> shepherd;
  REQUIRE(std::min(simulator, shepherd) > 1);
  kill(shepherd, SIGTERM);
  kill(simulator, SIGTERM);
  usleep(100'000);
  run.signal(SIGTERM);
  CHECK(run.wait().code == 130);

  std::filesystem::remove(folder / "slow");
  CHECK(timeless(simulation.ravine({"resume", "kept", "--json"}).out) ==
        timeless(simulation.ravine({"run", "run.yaml", "--json", "--set", "budget=14"}).out));
}

TEST_CASE("a forked worker that a scheduler's signal reaches first is no failed point") {
  Solver solver(Definition().variable({"x", 0, 5}).minimize([](Values x) {
    if (x[0] != 2.5) raise(SIGTERM);
    return x[0];
  }));
  solver.pipeline("nelder-mead").set("isolate", "true");
  std::thread scheduler;
  solver.observe({.on_stage_start = [&](const StagePlace&) {
    scheduler = std::thread([&] { usleep(300'000), solver.cancel(); });
  }});
  const Result result = solver.run();
  scheduler.join();
  CHECK(result.status == Status::interrupted);
  CHECK(result.evaluations.failed == 0);
}

TEST_CASE("a solver behind a wrapper script gets the grace to return its licence") {
  const std::string start = GENERATE("", "setsid");
  const Simulation simulation;
  const std::string folder = simulation.folder.path();
  write_script(simulation.folder, "solver",
               "trap 'sleep 0.1; touch " + folder + "/returned; exit' TERM\nsleep 600 & touch " +
                   folder + "/taken\nwait");
  write_script(simulation.folder, "simulate", start + ' ' + folder + "/solver & wait");
  Process run({ravine_program(), "run", "run.yaml", "--set", "problem.model.command.grace=20"},
              folder);
  REQUIRE(eventually([&] { return std::filesystem::exists(folder + "/taken"); }));
  run.signal(SIGINT);
  run.wait();
  CHECK(std::filesystem::exists(folder + "/returned"));
}

TEST_CASE("a wrapper script sees the end of a solver that it has detached") {
  const Simulation simulation;
  write_script(simulation.folder, "simulate",
               "(setsid sleep 0.05 & echo $! > id)\nwhile kill -0 $(cat id); do sleep 0.01; done\n"
               "echo MASS 1 STRESS 1");
  CHECK(
      simulation
          .ravine({"check", "run.yaml", "--evaluate", "--set", "problem.model.command.timeout=20"})
          .code == 0);
}

TEST_CASE("on a cluster's disk a run is kept, read while it goes on, killed and resumed") {
  const std::string disk = GENERATE("no-locks", "local-locks", "lustre");
  CAPTURE(disk);
  const Simulation simulation;
  const auto& folder = simulation.folder.path();
  const auto there = [&](const std::vector<std::string>& words) {
    return Process(on_disk(disk, words), folder).wait();
  };
  stall_twelfth_call(simulation, ":");
  Process run(on_disk(disk, {"run", "run.yaml", "--out", "kept", "--set", "budget=25"}), folder);
  REQUIRE(eventually([&] { return std::filesystem::exists(folder / "ids"); }));

  // SQLite's shared index, which another node's reader would cut short under the writer.
  const std::filesystem::path index = folder / "kept/journal.sqlite-shm";
  REQUIRE(std::filesystem::exists(index) == (disk == "local-locks"));
  std::error_code absent;
  const auto written = std::filesystem::last_write_time(index, absent);
  CHECK(std::ranges::count(there({"export", "kept"}).out, '\n') >= 11);
  CHECK(std::filesystem::last_write_time(index, absent) == written);
  CHECK_THAT(there({"resume", "kept"}).err, Catch::Contains("in use"));

  run.signal(SIGKILL);
  run.wait();
  std::filesystem::remove(folder / "slow");
  const std::string resumed = timeless(there({"resume", "kept", "--json"}).out);
  CHECK(simulation.calls() == 25);
  CHECK(std::ranges::count(there({"export", "kept"}).out, '\n') == 26);
  CHECK(resumed ==
        timeless(simulation.ravine({"run", "run.yaml", "--json", "--set", "budget=25"}).out));
}

}  // namespace ravine::test
