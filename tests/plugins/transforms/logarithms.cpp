// `scale: log`, and the transform behind it.
#include <cmath>

#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const std::string decades = R"(
problem:
  variables:
    C: {lower: 1.0e-12, upper: 1.0e-2, scale: log}
    R: {size: 2, lower: 1, upper: 1.0e+8, scale: log}
    t: [-1, 1]
  minimize: 1 + log(C/3e-11)^2 + log(R[1]/20)^2 + log(R[2]*C/1e-4)^2 + (t - 0.5)^2
)";

}  // namespace

TEST_CASE("a logarithmic variable is searched by its logarithm, and shown as itself") {
  const Result result = solve(decades, GENERATE("auto", "nelder-mead", "[bfgs, verify, bfgs]",
                                                "{scale: {pipeline: bfgs}}"));
  CHECK(result.status == Status::converged);
  CHECK(result.variables[0].name == "C");
  CHECK_THAT(result.x[0] / 3e-11, near(1, 2e-3));
  CHECK_THAT(result.x[1] / 20, near(1, 2e-3));
  CHECK_THAT(result.x[3], near(0.5, 2e-3));
}

TEST_CASE("a logarithmic variable is started and sampled by its logarithm") {
  CHECK_THAT(Solver::from_text(decades).evaluate_start().x[0] / 1e-7, near(1, 1e-12));
  // Evenly between its bounds, one point in ten million would be as low.
  const Result result = solve(seeded(decades + "verify: false"), "{random-search: {samples: 300}}");
  CHECK(result.x[0] < 1e-9);
}

TEST_CASE("a search on models gets the earlier calls in logarithms") {
  const Result result = solve(seeded(R"(
problem:
  costly: true
  variables: {C: {lower: 1.0e-12, upper: 1.0e-2, scale: log}}
  minimize: log(C/3e-11)^2
verify: false
pipeline: [random-search: {samples: 8}, surrogate: {budget: 2}])"));
  CHECK(result.objective < 1e-3);
}

}  // namespace ravine::test
