#include <cmath>

#include "support/global_problems.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

TEST_CASE("auto solves black boxes of each kind, with a target or without") {
  const std::string formula =
      GENERATE(ellipsoid, kinks, terraces, ripples, separable_ripples, two_wells);
  CAPTURE(formula);
  CHECK(solve(seeded(landscape(4, formula, chase(1e-6, 20000)))).status == Status::target);

  const Result unaided = solve(seeded(landscape(3, formula)));
  CHECK_THAT(unaided.objective, near(0, 1e-6));
  CHECK(unaided.evaluations.cost() < 50000);
}

TEST_CASE("auto spends little on one smooth minimum") {
  const Result result = solve(landscape(10, "3 + sum(i = 1..n, i*r[i]^2)"));
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(3, 1e-8));
  CHECK(result.evaluations.cost() < 3000);
}

TEST_CASE("auto takes neither a constraint's slack nor a mirror image for another minimum") {
  const auto [goal, least] = GENERATE(table<std::string, double>(
      {{"(x - 3)^2 + (y - 4)^2\n  subject_to: [1e-3*(x^2 + y^2) <= 1e-3]", 16},
       {"x*y\n  subject_to: [x^2 + y^2 <= 2]", -1},
       {"1 + (x^2 - 4)^2 + y^2", 1}}));
  const Result result = solve(R"(
problem:
  derivatives: finite-differences
  variables: {x: [-5, 6], y: [-7, 5]}
  minimize: )" + goal);
  CAPTURE(goal);
  CHECK(result.status == Status::converged);
  // The first constraint's tolerance is worth 0.004.
  CHECK_THAT(result.objective, near(least, least == 16 ? 0.005 : 1e-6));
  CHECK(result.evaluations.cost() < 2000);
}

TEST_CASE("auto does not take a plateau for the minimum") {
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {x: [-10, 10], y: [-10, 10]}
  minimize: min(1, (x - 7)^2 + (y + 6)^2)
)"));
  CHECK_THAT(result.objective, near(0, 1e-6));
}

TEST_CASE("auto goes on to the budget for a target that is out of reach") {
  const std::string problem = GENERATE(landscape(2, kinks), mixed);
  const Result result = solve(problem + chase(-1, 30000));
  CHECK(result.status == Status::budget);
}

TEST_CASE("auto finds the better of two feasible regions") {
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {x: {lower: -6, upper: 6, start: 2}, y: [-6, 6]}
  minimize: x + y^2
  subject_to: ["((x - 2)^2 + y^2 - 1)*((x + 4)^2 + y^2 - 1) <= 0"]
)"));
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(-5, 1e-6));
}

TEST_CASE("auto gets past a start that has no value") {
  const Result result = solve(seeded(R"(
problem:
  derivatives: finite-differences
  variables: {x: {lower: -5, upper: 5, start: -1}}
  minimize: x - log(x)
)"));
  CHECK_THAT(result.objective, near(1, 1e-9));
}

TEST_CASE("auto answers a noisy problem with a point that is truly low") {
  const std::string budget = GENERATE("", "budget: {evaluations: 6000}");
  const Result result = solve(seeded("problem: {model: {sphere: {size: 4, noise: 1}}}\n" + budget));
  double true_value = 0;
  for (const double x : result.x) true_value += x * x;
  CHECK(true_value < 0.2);
  CHECK(result.evaluations.cost() < 200000);
}

TEST_CASE("auto serves as the child of a transform") {
  const Result result = solve(R"(
problem:
  derivatives: finite-differences
  variables: {x: [-2, 2], y: [-2, 2]}
  minimize: x + y
  subject_to: [x^2 + y^2 <= 2]
)",
                              "augmented-lagrangian: {pipeline: auto}");
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(-2, 1e-5));
}

}  // namespace
}  // namespace ravine::test
