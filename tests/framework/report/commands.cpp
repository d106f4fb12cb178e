// Progress, iteration tables, comparisons, and what goes into a report. pages.js looks at the page.
#include <algorithm>
#include <fstream>
#include <ravine/comparison.hpp>
#include <ravine/report.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

constexpr const char* valley = R"(problem:
  variables: {x: {lower: -2, upper: 2, start: -1.2}, y: {lower: -2, upper: 2, start: 1}}
  minimize: 100*(y - x^2)^2 + (1 - x)^2
)";

/// Its one call takes a second.
constexpr const char* sleeper = R"(problem:
  variables: {x: [0, 1]}
  model: {command: {run: [sh, -c, "sleep 1; echo f 7 {{x}}; echo called >> CALLS"], outputs: {f: {after: f}}}}
  minimize: f
pipeline: nelder-mead
budget: 1
)";

std::size_t count_of(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string write_sleeper(const TempFolder& folder) {
  std::string text = sleeper;
  return folder.write("slow.yaml", text.replace(text.find("CALLS"), 5, folder.path() / "calls"));
}

Finished shell(const std::string& command, const TempFolder& folder) {
  return Process({"/bin/sh", "-c", command, ravine_program()}, folder.path()).wait();
}

TEST_CASE("progress goes on during a long call, and suits where it is written") {
  const TempFolder folder;
  write_sleeper(folder);
  const auto on_terminal = [&](const std::string& variables) {
    return shell("TERM=xterm " + variables + " script -qec \"$0 run slow.yaml\" /dev/null", folder)
        .out;
  };
  const std::string plain = run_ravine({"run", "slow.yaml"}, folder.path()).err;
  CHECK_THAT(plain, Contains("nelder-mead: no value yet, cost 0/1"));
  CHECK(plain.find_first_of("\r\033") == std::string::npos);
  CHECK(run_ravine({"run", "slow.yaml", "--quiet"}, folder.path()).err.empty());
  CHECK_THAT(on_terminal("NO_COLOR="), Contains("\r\033[K\033[36mnelder-mead\033[0m: "));
  CHECK_THAT(on_terminal("NO_COLOR=1"), Contains("\r\033[Knelder-mead: ") && !Contains("\033[36m"));
}

TEST_CASE("--verbose prints each iteration, with nested stages indented") {
  const TempFolder folder;
  const std::string pipeline = "steepest-descent: {iterations: 3, line_search: golden-section}";
  const std::string file = folder.write("valley.yaml", valley + std::string("verify: false"));
  const Finished run = run_ravine({"run", file, "--pipeline", pipeline, "--verbose"});
  CHECK_THAT(run.err, Catch::StartsWith("steepest-descent\n    golden-section\n"));
  CHECK_THAT(run.err, Contains("\n    golden-section (run 3)\n") && Contains("\n     3 "));
  CHECK(count_of(run.err, "gradient") == 3);
  CHECK_THAT(run.out, !Contains("gradient "));
}

TEST_CASE("--step takes a key for each iteration") {
  const TempFolder folder;
  folder.write("valley.yaml", valley);
  const auto step = [&](const std::string& keys) {
    return shell("printf '" + keys + "' | $0 run valley.yaml --pipeline nelder-mead --step",
                 folder);
  };
  const Finished stopped = step("  q");
  CHECK(stopped.code == 130);
  CHECK_THAT(stopped.err, Contains("\n     3 ") && !Contains("\n     5 "));
  CHECK(step(" cq").code == 0);
  CHECK(step("").code == 0);
}

TEST_CASE("a comparison's figures are those of the runs themselves") {
  const TempFolder folder;
  const std::string file = folder.write("valley.yaml", valley);
  const std::string hopeless = "random-search: {samples: 5, budget: 5}";
  const Comparison comparison = Comparer({.file = file,
                                          .settings = {{"verify", "false"}, {"seed", "7"}},
                                          .pipelines = {hopeless, "nelder-mead"},
                                          .seeds = 3,
                                          .optimum = 0})
                                    .run();
  REQUIRE(comparison.contenders.size() == 2);
  const Contender& winner = comparison.contenders[0];
  const Trace alone = trace(valley + std::string("verify: false"), "nelder-mead");
  CHECK(winner.pipeline == "nelder-mead");
  CHECK(winner.successes == 3);
  CHECK(winner.error == alone.result.objective);
  CHECK(winner.cost == static_cast<double>(alone.result.evaluations.cost()));
  CHECK(winner.iterations == static_cast<double>(alone.rows.size()));
  const std::vector<Improvement>& history = alone.result.history;
  const auto reached = std::find_if(history.begin(), history.end(),
                                    [](const auto& step) { return step.objective <= 1e-6; });
  CHECK(winner.cost_to_reach == static_cast<double>(reached->cost));

  const Contender& loser = comparison.contenders[1];
  CHECK(loser.successes == 0);
  CHECK(loser.cost_to_reach == infinity);
  CHECK(loser.runs[2].objective ==
        solve(valley + std::string("verify: false\nseed: 9"), hopeless).objective);
}

TEST_CASE("with no pipeline named, every method that fits is compared") {
  const TempFolder folder;
  const std::string file = folder.write("cap.yaml", R"(problem:
  variables: {x: [0, 2], y: [0, 2]}
  maximize: x*y
  subject_to: [x + y <= 2]
budget: 300)");
  const Finished run = run_ravine({"compare", file, "--seeds", "1", "--json"});
  CHECK(run.code == 0);
  CHECK_THAT(run.out, Contains(R"("pipeline":"sqp","success_rate":1,)"));
  CHECK_THAT(run.out, Contains(R"("pipeline":"differential-evolution")"));
  CHECK_THAT(run.out, !Contains(R"("bfgs")") && !Contains(R"("verify")"));
}

TEST_CASE("bad flags are refused with the mend") {
  const TempFolder folder;
  folder.write("valley.yaml", valley);
  write_sleeper(folder);
  REQUIRE(shell("$0 run valley.yaml --pipeline bfgs --out kept", folder).code == 0);
  const auto [words, message] = GENERATE(table<std::string, std::string>({
      {"compare valley.yaml --seeds 0", "a whole number from 1"},
      {"compare valley.yaml --pipeline bfgs --pipeline bgfs", "did you mean `bfgs`"},
      {"compare valley.yaml --report valley.yaml", "ends in .html"},
      {"compare slow.yaml", "too costly to try every method"},
      {"report .", "not a run folder"},
      {"report kept --plot z", "no free variable `z`"},
      {"run valley.yaml --step --quiet", "exclude each other"},
  }));
  const Finished run = shell("$0 " + words, folder);
  CHECK(run.code == 2);
  CHECK_THAT(run.err, Contains(message));
}

TEST_CASE("a report never calls a costly model") {
  const TempFolder folder;
  write_sleeper(folder);
  CHECK(run_ravine({"run", "slow.yaml", "--report"}, folder.path()).code == 0);
  CHECK(read_file(folder.path() / "calls") == "called\n");
  CHECK_THAT(read_file(folder.path() / "slow.run/report.html"),
             Contains(R"("points":[[1,0,7,0,0.5]])"));
}

TEST_CASE("keeping the iterations changes no result, and a resumed run has each once") {
  const TempFolder folder;
  const std::string kept = folder.path() / "kept";
  const auto timeless = [](Result result) {
    result.seconds = 0;
    return to_json(result);
  };
  const auto runs_in_report = [](const std::string& run_folder) {
    const std::string page = read_file(write_report(run_folder));
    const std::size_t from = page.find(R"("runs":[{)");
    return page.substr(from, page.find(R"(,"evaluations":)", from) - from);
  };
  const std::string text = valley + std::string("pipeline: {multistart: {pipeline: bfgs}}");
  const std::string whole = folder.path() / "whole";
  CHECK(timeless(Solver::from_text(text).out(whole).run()) == timeless(solve(text)));
  Solver::from_text(text).budget(50).out(kept).run();
  Solver::resume(kept).budget(10'000'000).run();
  CHECK((runs_in_report(kept) == runs_in_report(whole)));
}

TEST_CASE("a fit's page has its data and the fitted side, whichever side that is") {
  const TempFolder folder;
  folder.write("line.csv", "t,y\n0,1\n1,2\n2,6\n");
  const std::string formula = GENERATE("y == a*t", "a*t == y");
  const std::string kept = folder.path() / "kept";
  Solver::from_text("problem: {variables: {a: {}}, fit: {data: line.csv, sigma: 2, formula: " +
                        formula + "}}\npipeline: levenberg-marquardt",
                    folder.path())
      .out(kept)
      .run();
  const auto has = [&](const std::string& part) {
    return count_of(read_file(write_report(kept)), part) == 1;
  };
  CHECK(has(R"("observed":[1,2,6],"fitted":[0,2.8,5.6],"predictor":{"name":"t","values":[0,1,2])"));
  folder.write("line.csv", "t,y\n0,1\n1,2\n2,7\n");
  CHECK(has("`line.csv` has changed since this run was made"));
  CHECK_FALSE(has(R"("observed":)"));
}

TEST_CASE("a journal that is torn or gone still gives a page") {
  const TempFolder folder;
  const fs::path kept = folder.path() / "kept";
  Solver::from_text(valley).pipeline("differential-evolution").out(kept).run();
  const fs::path journal = kept / "journal.sqlite";
  for (const std::uintmax_t size : {fs::file_size(journal) / 2, std::uintmax_t{5000}, 0UL}) {
    fs::resize_file(journal, size);
    const std::string page = read_file(write_report(kept));
    CHECK(count_of(page, R"("torn":true)") == 1);
    CHECK(count_of(page, R"("result":{"format":1,)") == 1);
  }
  fs::remove(journal);
  CHECK(count_of(read_file(write_report(kept)), R"("slices":[{)") == 1);
}

TEST_CASE("a long run gives a small page, which ends where the run did") {
  const TempFolder folder;
  const std::string kept = folder.path() / "kept";
  const Result result = Solver::from_text(R"(problem:
  variables: {x: {size: 40, lower: -2, upper: 2, start: -1}}
  minimize: sum(i = 1..39, 1e4*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2)
pipeline: gradient-descent
budget: 150000)")
                            .out(kept)
                            .run();
  REQUIRE(result.status == Status::budget);
  REQUIRE(result.stages[0].iterations > 20'000);
  const std::string page = read_file(write_report(kept));
  CHECK(page.size() < 7'000'000);
  CHECK(count_of(page, "],[" + std::to_string(result.stages[0].iterations) + ",1") > 0);
}

}  // namespace
}  // namespace ravine::test
