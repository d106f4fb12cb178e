// Worst cases that lie where no search along one parameter looks.
#include "support/solve.hpp"

namespace ravine::test {
namespace {

TEST_CASE("worst-case searches its parameters together") {
  const auto [load, worst] = GENERATE(table<std::string, double>({
      // Two peaks on a ridge along the diagonal, the lower one next to a corner.
      {"exp(-300*(u - v)^2)*(0.4*exp(-90*(u - 0.05)^2) + exp(-90*(u - 0.65)^2))", 1},
      // Nothing along any edge.
      {"3*max(0, 1 - 50*(u - 0.3)^2 - 50*(v - 0.6)^2)", 3},
      // Along the edges only u matters.
      {"u^9 + 2*max(0, 1 - 80*(u - 0.15)^2 - 80*(v - 0.5)^2)", 2},
  }));
  const std::string goal = GENERATE("1e-15", "1");
  CAPTURE(load, goal);
  const Result result = solve(
      "problem:\n  variables: {t: {start: 5}}\n  constants: {u: 0, v: 0}\n  minimize: " + goal +
          "*t\n  subject_to:\n    - " + load + " <= t",
      "worst-case: {parameters: {u: [0, 1], v: [0, 1]}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["t"], near(worst, 2e-6));
}

TEST_CASE("the worst case of an objective does not depend on its units") {
  const std::string goal = GENERATE("1e-15", "1e15");
  const Result result = solve(
      "problem:\n  variables: {a: {}, b: {}}\n  constants: {w: 0}\n"
      "  minimize: " +
          goal + "*abs(exp(w) - a - b*w)",
      "worst-case: {parameters: {w: [0, 1]}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective / std::stod(goal), near(0.105933, 2e-6));
}

}  // namespace
}  // namespace ravine::test
