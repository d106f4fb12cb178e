// Problems whose rows each touch a few variables, at sizes that the dense methods could not take.
#include <cmath>

#include "support/optional.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"
#include "support/sparse_problems.hpp"

namespace ravine::test {
namespace {

std::vector<std::string> barrier_methods() {
  if (is_built("ipopt")) return {"interior-point", "ipopt"};
  return {"interior-point"};
}

void check_converges_to(const Result& result, double minimum, double tolerance) {
  INFO(result.message);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(minimum, tolerance));
}

TEST_CASE("the barrier methods agree with the dense one, and with the catenary") {
  const std::string method = GENERATE(from_range(barrier_methods()));
  CAPTURE(method);
  check_converges_to(solve(ring_problem(30), method), solve(ring_problem(30), "sqp").objective,
                     1e-5);
  // The energy of the continuous chain, from its closed form.
  check_converges_to(solve(chain_problem(400), method), 5.06848, 5e-4);
}

TEST_CASE("interior-point does not depend on the units of the goal, a row or a variable") {
  const auto in_units = [](const std::string& goal, const std::string& row, const std::string& x) {
    return solve("verify: false\nproblem:\n  variables: {x: {size: 120, start: " + x + "}}\n" +
                     "  minimize: " + goal + "*sum(i = 1..120, (x[i]/" + x + " - 2)^2)\n" +
                     "  subject_to:\n    ring[i = 2..120]: " + row + "*(x[i]^2 + x[i - 1]^2)/" + x +
                     "^2 <= " + row + "*(2 + sin(i)/2)",
                 "interior-point");
  };
  const double minimum = in_units("1", "1", "1").objective;
  check_converges_to(in_units("1e-12", "1e6", "1e-7"), 1e-12 * minimum, 1e-5 * 1e-12 * minimum);
  check_converges_to(in_units("1e12", "1e-9", "1e7"), 1e12 * minimum, 1e-5 * 1e12 * minimum);
}

TEST_CASE("the barrier methods take redundant equalities, and more of them than variables") {
  const std::string method = GENERATE(from_range(barrier_methods()));
  CAPTURE(method);
  check_converges_to(solve(R"(
problem:
  variables: {x: {start: 3}, y: {start: 0}}
  minimize: x^2 + y^2
  subject_to: [x + y == 2, 2*x + 2*y == 4, (x + y)^2 == 4])",
                           method),
                     2, 1e-5);
}

TEST_CASE("interior-point restores feasibility where its steps jam, and reports where it cannot") {
  // Wächter and Biegler's example, on which a barrier method with a line search alone fails.
  check_converges_to(solve(R"(
problem:
  variables: {x: {start: -2}, s: {lower: 0, start: 3}, t: {lower: 0, start: 1}}
  minimize: x
  subject_to: [x^2 - s == 1, x - t == 0.5])",
                           "restart: {pipeline: interior-point, agreement: 0}"),
                     1, 1e-5);
  CHECK(solve(ring_problem(120) + "    far: x[1] >= 5", "interior-point").status ==
        Status::infeasible);
}

TEST_CASE("interior-point is not slowed by the multipliers that a damped step leaves") {
  const Result result = solve(chain_problem(1000) + "verify: false", "interior-point");
  check_converges_to(result, 5.06848, 1e-4);
  CHECK(result.evaluations.hessians < 30);
}

TEST_CASE("a warm start takes fewer iterations than a cold one") {
  const std::string method = GENERATE(from_range(barrier_methods()));
  CAPTURE(method);
  const auto cost_of_second = [&](const std::string& options) {
    const std::string pipeline = "[interior-point, {" + method + ": {" + options + "}}]";
    return solve(ring_problem(120), pipeline).stages.at(1).cost;
  };
  CHECK(cost_of_second("") < cost_of_second("start: cold"));
}

TEST_CASE("the sparse methods for equations agree on Bratu's problem") {
  const Result newton = solve(bratu_problem(21), "newton-system");
  const Result marquardt = solve(bratu_problem(21), "levenberg-marquardt");
  CHECK(newton.status == Status::converged);
  CHECK(marquardt.status == Status::converged);
  // The continuous solution's peak is 0.7971.
  CHECK_THAT(newton["u[11][11]"], near(0.7971, 1e-3));
  CHECK_THAT(marquardt["u[11][11]"], near(newton["u[11][11]"], 1e-6));
}

TEST_CASE("sparse least squares takes one long row, and bounds") {
  // By symmetry all are equal: n (x - 1)² + (n x)² is least at x = 1 / (n + 1), unless held above.
  const auto with_lower = [](const std::string& lower) {
    return solve("problem:\n  variables: {x: {size: 199, start: 2, lower: " + lower + R"(}}
  residuals:
    near[i = 1..199]: x[i] - 1
    total: sum(i = 1..199, x[i]))",
                 "levenberg-marquardt");
  };
  CHECK_THAT(with_lower("-1")["x[7]"], near(1.0 / 200, 1e-9));
  CHECK(with_lower("0.5")["x[7]"] == 0.5);
}

TEST_CASE("the sparse trust region leaves a saddle") {
  check_converges_to(solve(R"(
problem:
  variables: {x: {size: 150, start: 0}}
  minimize: sum(i = 1..150, (x[i]^2 - 1)^2) + 1000*sum(i = 2..150, (x[i] - x[i - 1])^2))",
                           "trust-region"),
                     0, 1e-10);
}

TEST_CASE("auto chooses by structure") {
  const Trace ring = trace(ring_problem(501));
  CHECK(ring.result.status == Status::converged);
  CHECK_FALSE(ring.of("interior-point").empty());
  CHECK(ring.result.evaluations.cost() < 200);
  CHECK_FALSE(trace(bratu_problem(12)).of("newton-system").empty());
}

TEST_CASE("starts are drawn within the bounds that the constraints imply") {
  const Result result = solve(seeded(R"(
problem:
  variables: {x: [-1000, 1000], y: {lower: 0}}
  minimize: x*y
  subject_to: [x^2 + y^2 <= 4])"),
                              "multistart: {starts: 12, pipeline: sqp}");
  const Value& starts = result.stages.at(0).findings["starts"];
  REQUIRE(starts.items().size() == 12);
  for (const Value& start : starts.items()) {
    for (const Value& item : start["from"].items()) CHECK(std::abs(item.number()) <= 2.001);
  }
}

TEST_CASE("restarts find the lower well whatever the units of the goal") {
  const std::string factor = GENERATE("1e-20", "1", "1e20");
  const Result result =
      solve(seeded("problem:\n  variables: {x: {start: 1}}\n  minimize: " + factor +
                   "*((x^2 - 1)^2 + 0.1*(x + 1)^2 + 1)"),
            "restart: {pipeline: trust-region, agreement: 10}");
  CAPTURE(factor);
  CHECK_THAT(result["x"], near(-1, 1e-5));
}

TEST_CASE("NLopt refuses a size that it cannot hold") {
  CHECK_THAT(refusal("problem: {model: {sphere: {size: 30000}}}", "nlopt: {algorithm: bobyqa}"),
             Catch::Contains("30000 variables") && Catch::Contains("`l-bfgs-b`"));
}

}  // namespace
}  // namespace ravine::test
