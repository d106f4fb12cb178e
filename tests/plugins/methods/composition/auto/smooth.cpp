#include <cmath>
#include <ravine/random.hpp>
#include <ravine/text.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

using namespace ravine;
using namespace ravine::test;

namespace {

std::string checked_run_file(const std::string& variables, const std::string& rest) {
  return "problem:\n  variables: " + variables + "\n  " + rest + "\n";
}

const std::string bowl = checked_run_file("{x: {}, y: {}}", "minimize: (x - 1)^2 + (y - x - 2)^2");

}  // namespace

TEST_CASE("auto finds the lowest point of smooth problems that mislead a local search") {
  const auto [variables, rest, minimum] = GENERATE(table<std::string, std::string, double>({
      // A minimum that is no root.
      {"{x: {start: 0.5}, y: {start: -2}}",
       "equations: [x + ((5 - y)*y - 2)*y == 13, x + ((y + 1)*y - 14)*y == 29]", 0},
      // A start at which the Jacobian vanishes.
      {"{x: {start: 1}}", "equations: [x^2 - 2*x == 0]", 0},
      // The higher of two wells.
      {"{x: {start: 1}}", "minimize: (x^2 - 1)^2 + 0.1*(x + 1)^2", 0},
      // A saddle on a constraint.
      {"{x: {start: 0}, y: {start: 1}}", "minimize: y\n  subject_to: [x^2 + y^2 == 1]", -1},
      // A kink.
      {"{x: {start: 3}, y: {start: 1}}", "minimize: abs(x - y) + (x + y - 1)^2", 0},
      // A peak that is too far away to have a slope.
      {"{m: {start: 40}}", "residuals: [exp(-(m - 3)^2) - 1, exp(-(m - 4)^2) - exp(-1)]", 0},
      // Some hundred thousand minima.
      {"{x: {size: 5, lower: -5, upper: 5, start: 3}}",
       "minimize: sum(i = 1..5, (x[i] - 0.3)^2 + 10 - 10*cos(2*pi*(x[i] - 0.3)))", 0},
  }));
  CAPTURE(rest);
  const Result result = solve(checked_run_file(variables, rest));
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(minimum, 2e-6));
}

TEST_CASE("restarts that agree end an easy problem soon") {
  const Result result = solve(bowl, "restart: {pipeline: trust-region, agreement: 3}");
  CHECK(result.status == Status::converged);
  CHECK(result.stages[0].findings["restarts"].number() == 3);
  CHECK(solve(bowl).evaluations.cost() < 100);
}

TEST_CASE("restarts use all their patience on a system with no root") {
  const Result result = solve(checked_run_file("{x: {start: 2}}", "equations: [x^2 + 1 == 0]"),
                              "restart: {pipeline: levenberg-marquardt, patience: 7}");
  CHECK(result.status == Status::infeasible);
  CHECK(result.stages[0].findings["restarts"].number() == 7);
}

TEST_CASE("with a target, restarts go on to the budget") {
  const Result result = solve(bowl + "budget: {evaluations: 2000, target: -1}");
  CHECK(result.status == Status::budget);
  CHECK(result.evaluations.cost() >= 1998);
}

TEST_CASE("restarts leave enough of a small budget for the final check") {
  CHECK(solve(bowl + "budget: {evaluations: 40}").status == Status::converged);
}

TEST_CASE("auto gives a very large problem to l-bfgs-b, once") {
  const Trace run =
      trace(checked_run_file("{x: {size: 20000}}", "minimize: sum(i = 1..20000, (x[i] - 1)^2)"));
  CHECK(run.result.status == Status::converged);
  CHECK_FALSE(run.of("l-bfgs-b").empty());
  CHECK(run.of("restart").empty());
}

TEST_CASE("a fit is restarted only if its residuals show a pattern") {
  // Two decays, with the rows in no order.
  Random random(3);
  std::string table = "t,y\n";
  for (int row = 0; row < 80; ++row) {
    const double t = random.uniform(0, 5);
    const double y = 3 * std::exp(-0.5 * t) + 2 * std::exp(-4 * t) + 0.002 * random.normal();
    table += show(t, 12) + ',' + show(y, 12) + '\n';
  }
  const TempFolder folder;
  const std::string fit = "fit:\n    data: " + folder.write("decay.csv", table) + "\n    formula: ";

  const Result right =
      solve(checked_run_file("{a: {start: 1}, p: {start: 1}, b: {start: 1}, q: {start: 3}}",
                             fit + "y == a*exp(-p*t) + b*exp(-q*t)"),
            "restart: {pipeline: levenberg-marquardt}");
  CHECK_FALSE(right.stages[0].findings["restarts"]);
  CHECK_THAT(right["p"], near(0.5, 0.01));

  const Result wrong =
      solve(checked_run_file("{a: {start: 1}, p: {start: 1}}", fit + "y == a*exp(-p*t)"),
            "restart: {pipeline: levenberg-marquardt}");
  CHECK(wrong.stages[0].findings["restarts"].number() >= 4);
}

TEST_CASE("auto goes on restarting a fit with many minima, none of which explains the data") {
  std::string table = "t,y\n";
  for (int row = 0; row < 80; ++row) {
    const double t = row / 4.0;
    table += show(t, 12) + ',' + show(std::sin(t * t / 4), 12) + '\n';
  }
  const TempFolder folder;
  const Trace run = trace(checked_run_file("{a: {start: 1}, w: {start: 3}, p: {start: 1}}",
                                           "fit:\n    data: " + folder.write("chirp.csv", table) +
                                               "\n    formula: y == a*sin(w*t + p)"));
  CHECK(run.result.status == Status::converged);
  CHECK(run.of("restart").back().quantities.at("fruitless") >= 96);
}
