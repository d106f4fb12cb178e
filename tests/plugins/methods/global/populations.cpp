#include <cmath>

#include "support/global_problems.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

TEST_CASE("each global method solves the landscapes that it is made for") {
  struct Case {
    std::string pipeline;
    int n;
    std::string formula;
    int budget;
  };
  const Case c = GENERATE(values<Case>({
      {"cma-es", 10, ellipsoid, 6000},
      {"cma-es", 6, kinks, 3000},
      {"cma-es", 6, terraces, 3000},
      {"cma-es", 4, ripples, 60000},
      {"differential-evolution", 5, ellipsoid, 15000},
      {"differential-evolution", 8, separable_ripples, 60000},
      {"[coordinate-scan: {cycles: 1}, cma-es: {step: 0.001}]", 10, separable_ripples, 4000},
      {"response-surface", 8, ripples, 15000},
  }));
  const int seed = GENERATE(1, 2, 3);
  CAPTURE(c.pipeline, c.formula, seed);
  const std::string more = chase(1e-6, c.budget) + "seed: " + std::to_string(seed);
  CHECK(solve(landscape(c.n, c.formula, more), c.pipeline).status == Status::target);
}

TEST_CASE("the population methods stop by themselves at awkward minima") {
  struct Case {
    std::string problem;
    double minimum;
  };
  const Case c = GENERATE(values<Case>({
      {"{variables: {x: [0, 1]}, minimize: 1 - x^2}", 0},
      {"{variables: {x: [0.5e-12, 1.5e-12]}, minimize: 1e12*x}", 0.5},
      {"{variables: {x: {start: 5}}, minimize: x - log(x)}", 1},
      {"{variables: {x: {lower: 2}, y: {upper: -3}}, minimize: x - y}", 5},
      {"{variables: {x: {}, y: {}}, minimize: (x - 40)^2 + (y + 7)^2}", 0},
      {"{variables: {x: [-1e6, 1e6], y: [0, 1e-6]}, minimize: (x - 3)^2 + (1e7*y - 2)^2}", 0},
      {"{variables: {x: [-9, 9], y: [-9, 9]}, minimize: 1 - sqrt(0.01 - (x - 0.05)^2 - y^2)}", 0.9},
      {"{variables: {x: [-2, 2], y: [-2, 2]}, minimize: x + y, subject_to: [x^2 + y^2 <= 2]}", -2},
      {"{variables: {x: [-2, 2]}, minimize: 7 + 0*x}", 7},
  }));
  const std::string method = GENERATE("cma-es", "differential-evolution");
  CAPTURE(method, c.problem);
  const Result result = solve(seeded("verify: false\nproblem: " + c.problem), method);
  CHECK_THAT(result.objective, near(c.minimum, 2e-6));
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() < 100000);
}

TEST_CASE("cma-es doubles its population, with small runs in between") {
  const auto populations = [](const std::string& options) {
    Vector sizes;
    for (const Row& row : trace(landscape(2, ripples), "cma-es: " + options).of("cma-es")) {
      const double size = row.quantities.at("population");
      if (sizes.empty() || sizes.back() != size) sizes.push_back(size);
    }
    return sizes;
  };
  CHECK(populations("{restarts: 3, patience: 9, alternate: false}") == Vector{6, 12, 24, 48});
  CHECK(populations("{restarts: 2, patience: 9}") == Vector{6, 12, 6});
}

TEST_CASE("differential evolution meets an equality") {
  const Result result = solve(seeded(R"(
problem:
  variables: {x: {size: 3, lower: -3, upper: 3}}
  minimize: x[1] + 2*x[2] + 2*x[3]
  subject_to: ["x[1]^2 + x[2]^2 + x[3]^2 == 4"]
)"),
                              "differential-evolution");
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(-6, 1e-4));
}

TEST_CASE("integers and catalogues are solved") {
  const std::string pipeline = GENERATE("differential-evolution", "neighbourhood-search", "auto");
  CAPTURE(pipeline);
  const Result result = solve(seeded(mixed), pipeline);
  CHECK_THAT(result.objective, near(18.9, 1e-5));
  CHECK(result["k"] == 5);
  CHECK(result["t"] == 1.6);
}

TEST_CASE("the neighbourhood search moves two variables where one will not do") {
  // From (4, 54) only a = 3 gains, and then b must rise by 6 at once.
  const std::string problem = R"(
problem:
  variables:
    a: {type: integer, lower: 1, upper: 5, start: 4}
    b: {type: integer, lower: 54, upper: 65, start: 54}
  minimize: a*b
  subject_to: [a*b^2 >= 10700, b <= 20*a]
)";
  CHECK(solve("verify: false" + problem, "neighbourhood-search: {reach: 0}").objective == 216);
  CHECK(solve("verify: false" + problem, "neighbourhood-search").objective == 180);
}

TEST_CASE("a response surface of a quadratic has its minimum") {
  const Trace run =
      trace(landscape(4, ellipsoid), "response-surface: {pipeline: {bfgs: {budget: 1}}}");
  const Row first = run.of("response-surface").at(0);
  CHECK(first.quantities.at("coupled") == 1);
  CHECK_THAT(first.objective, near(0, 1e-9));
}

}  // namespace
}  // namespace ravine::test
