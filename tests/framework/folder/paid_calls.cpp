// No call that was paid for is lost, whatever changes between two attempts.
#include "support/simulators.hpp"

namespace ravine::test {
namespace {

std::ptrdiff_t rows_in(const std::string& csv) {
  return std::count(csv.begin(), csv.end(), '\n') - 1;
}

}  // namespace

TEST_CASE("resume takes another timeout, retries and keep, and evaluations after a plain budget") {
  const Simulation simulation;
  simulation.ravine({"run", "run.yaml", "--out", "kept", "--set", "budget=10", "--set",
                     "problem.model.command.timeout=50"});
  const Finished resumed = simulation.ravine({"resume", "kept", "--set", "budget.evaluations=15",
                                              "--set", "problem.model.command.timeout=500", "--set",
                                              "problem.model.command.keep=none", "--set",
                                              "problem.model.command.retries=0"});
  CHECK_THAT(resumed.err, Catch::Contains("10 calls were answered"));
  CHECK(simulation.calls() == 15);
  CHECK(simulation.ravine({"resume", "kept", "--set", "problem.model.command.exit_codes=[0, 1]"})
            .code == 2);
}

TEST_CASE("a folder of format 1 is resumed with another timeout") {
  const TempFolder folder;
  std::filesystem::copy(source_folder() / "tests/framework/folder/format-1", folder.path(),
                        std::filesystem::copy_options::recursive);
  const Finished resumed =
      run_ravine({"resume", folder.path() / "kept", "--set", "problem.model.command.timeout=7"});
  CHECK_THAT(resumed.err, Catch::Contains("5 calls were answered"));
}

TEST_CASE("a folder of format 1 keeps its calls under a search that asks for others") {
  const TempFolder folder;
  std::filesystem::copy(source_folder() / "tests/framework/folder/format-1", folder.path(),
                        std::filesystem::copy_options::recursive);
  const std::string kept = folder.path() / "kept";
  const Result result = Solver::resume(kept).pipeline("auto").set("budget", "6").run();
  CHECK(result.objective == 1);
  const std::string csv = run_ravine({"export", kept}).out;
  CHECK(rows_in(csv) == 6);
  CHECK_THAT(csv,
             Catch::Contains("\n3,3,earlier,0,1,0,2,1\n") && Catch::Contains("\n6,6,surrogate"));
}

TEST_CASE("calls that all timed out are made again under a longer timeout") {
  const TempFolder folder;
  write_script(folder, "simulate", "sleep 0.05; echo F $1");
  const std::string kept = folder.path() / "kept";
  const std::string text = R"(
problem:
  variables: {x: [1, 2]}
  model: {command: {run: [./simulate, "{{x}}"], outputs: {f: {after: F}}, timeout: 0.001}}
  minimize: f
budget: 2)";
  CHECK(Solver::from_text(text, folder.path()).out(kept).run().status == Status::failed);
  CHECK(Solver::resume(kept).set("problem.model.command.timeout", "600").run().feasible);
}

TEST_CASE("a resumed search that asks for other points keeps its calls, and counts them") {
  const Simulation simulation;
  simulation.ravine({"run", "run.yaml", "--out", "kept", "--set", "budget=15"});
  const std::string before = simulation.ravine({"export", "kept"}).out;
  const std::string pipeline = GENERATE("surrogate", "sqp");
  const Finished resumed = simulation.ravine(
      {"resume", "kept", "--json", "--set", "pipeline=" + pipeline, "--set", "budget=20"});
  CHECK(simulation.calls() == 20);
  CHECK_THAT(resumed.out, Catch::Contains(R"("values":20)"));
  const std::string after = simulation.ravine({"export", "kept"}).out;
  CHECK(rows_in(after) == 20);
  const std::string last_point = before.substr(before.rfind("random-search") + 13);
  CHECK_THAT(after, Catch::Contains("\n15,15,earlier" + last_point));

  CHECK(timeless(simulation.ravine({"resume", "kept", "--json"}).out) == timeless(resumed.out));
  CHECK(simulation.calls() == 20);
}

TEST_CASE("calls with derivatives stay spent too") {
  const TempFolder folder;
  const Result first = Solver::from_text(
                           "problem: {variables: {x: {start: 3}}, minimize: cosh(x)}\n"
                           "pipeline: newton\nbudget: 9")
                           .out(folder.path())
                           .run();
  const Result second = Solver::resume(folder.path()).pipeline("nelder-mead").run();
  CHECK(second.evaluations.gradients == first.evaluations.gradients);
  CHECK(second.evaluations.hessians == first.evaluations.hessians);
  CHECK(second.objective <= first.objective);
}

TEST_CASE("a search on models starts from all the calls of a reused run") {
  const Simulation simulation;
  simulation.ravine({"run", "run.yaml", "--out", "first", "--set", "budget=20"});
  const Finished second = simulation.ravine({"run", "run.yaml", "--json", "--reuse", "first",
                                             "--out", "second", "--pipeline", "auto", "--set",
                                             "problem.constants.limit=1", "--set", "budget=4"});
  CHECK(simulation.calls() <= 24);
  CHECK_THAT(second.out,
             Catch::Contains(R"("reused":20)") && Catch::Contains(R"("feasible":true)"));
  const std::size_t at = second.out.find(R"("objective":)") + 12;
  CHECK_THAT(std::stod(second.out.substr(at)), near(0.5, 1e-3));
  CHECK(timeless(simulation.ravine({"resume", "second", "--json"}).out) == timeless(second.out));
}

TEST_CASE("idle workers are pointed out, with what to set") {
  const Simulation simulation("workers: 3");
  std::vector<std::string> words{"run", "run.yaml", "--pipeline", "auto", "--set", "budget=15"};
  CHECK_THAT(simulation.ravine(words).err, Catch::Contains("set `batch: 3`"));
  words.insert(words.end(), {"--set", "batch=3"});
  CHECK_THAT(simulation.ravine(words).err, !Catch::Contains("had work"));
}

}  // namespace ravine::test
