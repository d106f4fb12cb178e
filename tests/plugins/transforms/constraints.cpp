// The penalties, and the methods that take constraints directly.
#include <cmath>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const std::vector<std::string> for_equalities{"exterior-penalty", "mixed-penalty",
                                              "augmented-lagrangian", "projected-gradient"};
const std::vector<std::string> for_inequalities{"exterior-penalty",
                                                "barrier",
                                                "barrier: {function: inverse}",
                                                "mixed-penalty",
                                                "method-of-centers",
                                                "augmented-lagrangian",
                                                "projected-gradient",
                                                "feasible-directions"};

// With no final check, the status and the point are the method's own.
std::string unchecked(const std::string& problem) { return "verify: false\nproblem:\n" + problem; }

double multiplier(const Result& result, const char* name) {
  return result.stages.at(0).findings["multipliers"][name].number();
}

TEST_CASE("each method finds a corner and its multipliers, in any units") {
  const std::string method = GENERATE(from_range(for_inequalities));
  const std::string derivatives = GENERATE("", "  derivatives: finite-differences\n");
  CAPTURE(method, derivatives);
  const Result result = solve(unchecked(derivatives + R"(
  variables: {x: {start: 3}, y: {start: 3}}
  minimize: (x - 2)^2 + (y - 1)^2
  subject_to:
    parabola: 1e5*x^2 <= 1e5*y
    line: x + y <= 2
    slack: x >= -5
)"),
                              method);
  CHECK(result.status == Status::converged);
  CHECK(result.violation <= 1e-6);
  CHECK_THAT(result["x"], near(1, 1e-5));
  CHECK_THAT(result["y"], near(1, 1e-5));
  CHECK_THAT(1e5 * multiplier(result, "parabola"), near(2.0 / 3, 1e-4));
  CHECK_THAT(multiplier(result, "line"), near(2.0 / 3, 1e-4));
  CHECK_THAT(multiplier(result, "slack"), near(0, 1e-6));
}

TEST_CASE("each method for equalities follows a curved one to a bound") {
  const std::string method = GENERATE(from_range(for_equalities));
  CAPTURE(method);
  const Result result = solve(unchecked(R"(
  variables: {x: [0, 0.5], y: [0, 5], z: [0, 5]}
  maximize: x + y + z
  subject_to: {sphere: x^2 + y^2 + z^2 == 2.25}
)"),
                              method);
  CHECK(result.status == Status::converged);
  CHECK(result.violation <= 1e-6);
  CHECK_THAT(result.objective, near(2.5, 1e-6));
  CHECK_THAT(multiplier(result, "sphere"), near(0.5, 1e-4));
}

TEST_CASE("no method claims success where nothing is feasible") {
  const std::string method = GENERATE(from_range(for_inequalities));
  CAPTURE(method);
  const Result result = solve(unchecked(R"(
  variables: {x: {start: 3}, y: {start: 1}}
  minimize: x^2 + y^2
  subject_to: [x >= 1, x <= 0]
)"),
                              method);
  CHECK(result.stages.at(0).status == Status::infeasible);
  CHECK_THAT(result.violation, near(0.5, 0.2));
  CHECK(result.evaluations.cost() < 2000);
}

TEST_CASE("an objective that falls for ever inside the constraints is unbounded") {
  const std::string method = GENERATE(from_range(for_inequalities));
  CAPTURE(method);
  const Result result = solve(R"(
problem:
  variables: {x: {start: 1}, y: {start: 1}}
  minimize: y - x
  subject_to: [y >= 0]
budget: {evaluations: 20000}
)",
                              method);
  CHECK(result.status == Status::unbounded);
}

TEST_CASE("a round that runs away is repeated with a larger weight") {
  const std::string method = GENERATE("exterior-penalty", "augmented-lagrangian");
  const Result result = solve(unchecked(R"(
  variables: {x: {start: 0.5}}
  minimize: -x^4
  subject_to: [-1 <= x <= 1]
)"),
                              method + ": {weight: 0.01}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(-1, 1e-5));
}

TEST_CASE("a penalty copes with an awkward objective or start") {
  const std::string method = GENERATE("exterior-penalty", "mixed-penalty", "augmented-lagrangian");
  const auto [goal, status, objective] = GENERATE(table<std::string, Status, double>({
      {"minimize: 1e9 + x^2 + y^2, subject_to: [x + y >= 2]", Status::converged, 1e9 + 2},
      {"minimize: x^2 + 2*y^2, subject_to: [x^2 + y^2 == 1]", Status::converged, 1},
      {"minimize: 0, subject_to: [x*y >= 2]", Status::converged, 0},
      {"minimize: x, subject_to: [x == 2*y]", Status::unbounded, 0},
  }));
  CAPTURE(method, goal);
  const Result result = solve(unchecked("  {variables: {x: {}, y: {}}, " + goal + "}"), method);
  CHECK(result.status == status);
  if (status == Status::converged) CHECK_THAT(result.objective, near(objective, 1e-5));
}

TEST_CASE("unscaled, the rounds' minima are the textbook's") {
  const std::string problem = unchecked(R"(
  variables: {x: {start: 3}}
  minimize: x
  subject_to: [x >= 1]
)");
  struct Case {
    const char* name;
    const char* options;
    double (*minimum)(double weight);
  };
  const Case sequence = GENERATE(
      Case{"exterior-penalty", "weight: 1", [](double r) { return 1 - 1 / r; }},
      Case{"barrier", "weight: 1, function: inverse", [](double mu) { return 1 + std::sqrt(mu); }},
      Case{"barrier", "weight: 1", [](double mu) { return 1 + mu / (1 + mu / 1000); }});
  const std::string name = sequence.name;
  const Trace run =
      trace(problem, name + ": {scale: false, iterations: 3, " + sequence.options + "}");
  CHECK(run.result.stages.at(0).status == Status::budget);
  const std::vector<Row> rounds = run.of(name);
  REQUIRE(rounds.size() == 3);
  for (std::size_t k = 0; k < rounds.size(); ++k) {
    const double weight = std::pow(name == "barrier" ? 0.1 : 10, k);
    CHECK_THAT(rounds[k].quantities.at("weight"), near(weight, 1e-12));
    CHECK_THAT(rounds[k].x[0], near(sequence.minimum(weight), 1e-7));
  }
}

TEST_CASE("with exact Hessians passed through, Newton takes one step a round") {
  const Trace run = trace(unchecked(R"(
  variables: {x: {start: 3}, y: {start: 1}}
  minimize: x^2 + x*y + 2*y^2
  subject_to: [x + y == 1]
)"),
                          "augmented-lagrangian: {pipeline: newton}");
  CHECK_THAT(run.result.objective, near(0.875, 1e-5));
  CHECK(run.result.evaluations.hessians > 0);
  CHECK(run.of("newton").size() <= run.of("augmented-lagrangian").size());
}

TEST_CASE("the interior and the direct methods report only feasible points") {
  const std::string method =
      GENERATE("barrier", "method-of-centers", "projected-gradient", "feasible-directions");
  CAPTURE(method);
  const Trace run = trace(unchecked(R"(
  variables: {x: {start: -3}, y: {start: 2}}
  minimize: -x - 2*y
  subject_to: [x^2 + y^2 <= 5]
)"),
                          method);
  REQUIRE(run.of(method).size() > 2);
  for (const Row& row : run.of(method)) CHECK(row.x[0] * row.x[0] + row.x[1] * row.x[1] < 5 + 1e-9);
  CHECK_THAT(run.result.objective, near(-5, 1e-6));
}

TEST_CASE("a barrier does not draw off a variable that the objective leaves free") {
  const Result result = solve(unchecked(R"(
  variables: {x: {start: 3}, y: {start: 1}}
  minimize: (x - 1)^2
  subject_to: [y >= 0]
)"),
                              "barrier");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(1, 1e-6));
}

TEST_CASE("the welded beam reaches its best known cost by the declared chain") {
  const std::uint64_t seed = GENERATE(1U, 2U, 3U, 4U, 5U, 6U, 7U, 8U);
  const std::string child = GENERATE("bfgs", "nelder-mead", "bfgs: {line_search: golden-section}");
  CAPTURE(seed, child);
  Solver solver = Solver::from_file(source_folder() / "configs/problems/welded-beam.yaml");
  solver.seed(seed).set("verify", "false");
  if (child != "bfgs") {
    solver.pipeline("[random-search: {samples: 200, keep: 3}, exterior-penalty: {pipeline: [" +
                    child + "]}]");
  }
  const Result result = solver.run();
  CHECK(result.status == Status::converged);
  CHECK(result.violation <= 1e-6);
  CHECK_THAT(result.objective, near(1.724852, 1e-4));
}

}  // namespace
}  // namespace ravine::test
