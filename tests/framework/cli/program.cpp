// The `ravine` program, from outside.
#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {

using nlohmann::json;

TEST_CASE("--json prints the result and nothing else, and nothing is written to disk") {
  const TempFolder folder;
  folder.write("run.yaml", R"(problem:
    variables: {n: {type: integer, lower: 0, upper: 5, start: 9}, v: {size: 2, lower: -3, upper: 3}}
    maximize: 7 - (n - 2.6)^2 - (v[1] - 1)^2 - v[2]^2
    subject_to: {low: "v[1] <= 0.5"})");
  const Finished done = run_ravine({"run", "run.yaml", "--json", "--seed", "5"}, folder.path());
  CHECK(done.code == 0);
  CHECK_THAT(done.err, Catch::Contains("warning: the start of `n`"));
  const json result = json::parse(done.out);
  CHECK(result["format"] == 1);
  CHECK(result["status"] == "converged");
  CHECK(result["seed"] == 5);
  CHECK(result["feasible"] == true);
  CHECK(result["x"]["n"].dump() == "3");
  CHECK_THAT(result["x"]["v"][0].get<double>(), near(0.5, 2e-6));
  CHECK_THAT(result["objective"].get<double>(), near(6.59, 1e-5));
  CHECK(result["history"].back()[1] == result["objective"]);
  CHECK(result["stages"][0]["name"] == "auto");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("the exit code follows the status") {
  const auto [goal, status, code] = GENERATE(table<std::string, std::string, int>({
      {"minimize: x^2", "converged", 0},
      {"minimize: x", "unbounded", 1},
      {"equations: [x^2 + 1 == 0]", "infeasible", 1},
      {"minimize: log(-1 - x^2)", "failed", 1},
  }));
  const TempFolder folder;
  const Finished done = run_ravine(
      {"run", folder.write("run.yaml", "problem:\n  variables: {x: {start: 1}}\n  " + goal),
       "--json"});
  const json result = json::parse(done.out);
  CHECK(result["status"] == status);
  CHECK(result["objective"].is_null() == (status == "failed"));
  CHECK(done.code == code);
}

TEST_CASE("a mistake on the command line gets exit code 2 and its mend") {
  const std::string beam = source_folder() / "configs/problems/welded-beam.yaml";
  const auto [words, message] = GENERATE_COPY(table<std::vector<std::string>, std::string>({
      {{"rnu"}, "did you mean `run`?"},
      {{"run"}, "FILE is missing"},
      {{"run", "absent.yaml"}, "absent.yaml: cannot read the file"},
      {{"run", beam, "--jsno"}, "did you mean `--json`?"},
      {{"run", beam, "--set", "seed"}, "has no value"},
      {{"run", beam, "--seed", "many"}, "whole number"},
      {{"run", beam, "--plugin-path", "absent"}, "is not a folder"},
      {{"describe", "nelder_mead"}, "did you mean `nelder-mead`?"},
      {{"resume", "."}, "not a run folder"},
  }));
  const Finished done = run_ravine(words);
  CHECK(done.code == 2);
  CHECK(done.out.empty());
  CHECK_THAT(done.err, Catch::Contains(message));
}

TEST_CASE("the text result shows status, variables, margins and stages") {
  const Finished done = run_ravine({"run", source_folder() / "configs/problems/welded-beam.yaml"});
  for (const char* words :
       {"Converged", "1.72485", "weld_size", "margin", "exterior-penalty", "Cost"})
    CHECK_THAT(done.out, Catch::Contains(words));
}

TEST_CASE("list, describe, --help and --version") {
  const json plugins = json::parse(run_ravine({"list", "--json"}).out);
  const auto bfgs = std::find_if(plugins.begin(), plugins.end(),
                                 [](const json& p) { return p["name"] == "bfgs"; });
  REQUIRE(bfgs != plugins.end());
  CHECK((*bfgs)["kind"] == "method");
  CHECK_THAT(run_ravine({"describe", "bfgs"}).out,
             Catch::Contains("line_search") && Catch::Contains("Example"));
  CHECK_THAT(run_ravine({"run", "--help"}).out, Catch::Contains("--pipeline"));
  CHECK_THAT(run_ravine({"--version"}).out, Catch::StartsWith("ravine "));
}

TEST_CASE("what `check` prints of auto's choice is a pipeline that runs") {
  const TempFolder folder;
  const std::string problem =
      "problem: {variables: {x: [-5, 5], y: [-5, 5]}, minimize: (x - 1)^2 + (x*y - 2)^2}\n";
  const std::string out = run_ravine({"check", folder.write("run.yaml", problem)}).out;
  REQUIRE_THAT(out, Catch::Contains("# chosen by auto"));
  CHECK_THAT(solve(problem + out.substr(out.find("pipeline:"))).objective, near(0, 1e-10));
}

TEST_CASE("Ctrl-C ends a run with its best point") {
  const TempFolder folder;
  const std::string file =
      folder.write("run.yaml",
                   "problem: {model: rastrigin}\npipeline: {repeat: {pipeline: "
                   "random-search}}\nbudget: {seconds: 300, target: -1}");
  Process run({ravine_program(), "run", file, "--json", "--out", folder.path() / "kept"});
  const auto has_begun = [&] {
    return std::filesystem::exists(folder.path() / "kept/run.yaml") &&
           run_ravine({"export", folder.path() / "kept"}).out.size() > 1000;
  };
  for (int i = 0; i < 3000 && !has_begun(); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  run.signal(SIGINT);
  const Finished done = run.wait();
  CHECK(done.code == 130);
  CHECK(json::parse(done.out)["status"] == "interrupted");
  CHECK(json::parse(done.out)["objective"].is_number());
}

}  // namespace ravine::test
