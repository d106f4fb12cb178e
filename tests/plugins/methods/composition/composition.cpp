#include "support/global_problems.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const std::string bowl = "sum(i = 1..n, z[i]^2)";

/// One random point after another, without end.
const std::string guessing =
    "repeat: {from: random, patience: 1000000, pipeline: {bfgs: {budget: 1}}}";

double rounds(const Result& result) { return result.stages.at(0).findings["rounds"].number(); }

TEST_CASE("repeat ends by patience, by its count, or with a target by the budget") {
  CHECK(rounds(solve(landscape(2, bowl), "repeat: {from: random, patience: 4, pipeline: bfgs}")) ==
        5);
  CHECK(rounds(solve(landscape(2, bowl), "repeat: {from: random, patience: 9, rounds: 3}")) == 3);

  const std::string out_of_reach = landscape(2, bowl, chase(-1, 3000));
  CHECK(solve(out_of_reach, "repeat: {from: random}").status == Status::budget);
  CHECK(solve(out_of_reach, "repeat: {from: random, chase_target: false}").status ==
        Status::converged);
}

TEST_CASE("repeat ends at a root, and on a bottomless slope") {
  const Result root = solve("problem: {variables: {x: [0, 3]}, equations: [x^2 == 2]}",
                            "repeat: {from: random, patience: 50}");
  CHECK(rounds(root) == 1);
  CHECK(solve("problem: {variables: {x: {}}, minimize: -x^2 - x}", "repeat").status ==
        Status::unbounded);
}

TEST_CASE("repeat caps a round's effort") {
  const Result result =
      solve(landscape(4, kinks, "verify: false"), "repeat: {rounds: 2, effort: 7}");
  CHECK(result.evaluations.cost() == 70);  // Two rounds of 7(n + 1).
}

TEST_CASE("restarts and hops leave a local minimum") {
  const std::string from = GENERATE("random", "nearby");
  CHECK_THAT(solve(seeded(landscape(2, two_wells)), "bfgs").objective, near(1, 1e-9));
  const std::string pipeline =
      "[bfgs, repeat: {pipeline: bfgs, patience: 300, from: " + from + "}]";
  CHECK_THAT(solve(seeded(landscape(2, two_wells)), pipeline).objective, near(0, 1e-9));
}

TEST_CASE("the wider search runs only where restarts disagree") {
  const std::string pipeline =
      "repeat: {from: random, patience: 8, pipeline: bfgs, in_doubt: cma-es}";
  CHECK(trace(seeded(landscape(3, bowl)), pipeline).of("cma-es").empty());
  CHECK_FALSE(trace(seeded(landscape(3, ripples)), pipeline).of("cma-es").empty());
}

TEST_CASE("a portfolio's budget follows progress and weights") {
  const auto cost_ratio = [](const std::string& weights) {
    const Result result = solve(landscape(10, ellipsoid, chase(-1, 5000)),
                                "portfolio: {instalment: 50, weights: " + weights +
                                    ", pipelines: [" + guessing + ", cma-es]}");
    const auto& stages = result.stages.at(0).stages;
    return static_cast<double>(stages.at(1).cost) / static_cast<double>(stages.at(0).cost);
  };
  CHECK_THAT(cost_ratio("[1, 1]"), near(2, 0.4));
  CHECK_THAT(cost_ratio("[4, 1]"), near(0.5, 0.15));
}

TEST_CASE("a portfolio gives up on a child that never ends") {
  const Result result =
      solve(landscape(2, bowl), "portfolio: {patience: 5, pipelines: [bfgs, " + guessing + "]}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(0, 1e-10));
  CHECK(result.evaluations.cost() < 2000);
}

TEST_CASE("a portfolio refuses weights that do not match") {
  CHECK_THAT(refusal(landscape(2, bowl), "portfolio: {weights: [1, 2, 3]}"),
             Catch::Contains("one weight for each of the 2"));
}

}  // namespace
}  // namespace ravine::test
