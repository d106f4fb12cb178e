#include <cmath>

#include "support/solve.hpp"

using namespace ravine;
using namespace ravine::test;

namespace {

struct Case {
  const char* what;
  const char* variables;
  const char* rest;  ///< The goal and the constraints, as lines under `problem`.
  double minimum;
  std::int64_t most_cost;  ///< With exact derivatives.
};

/// With no final check, so that the status and the cost are the method's own.
std::string run_file(const std::string& variables, const std::string& rest, bool exact = true) {
  return "verify: false\nproblem:\n  variables: " + variables + "\n  " + rest +
         (exact ? "\n" : "\n  derivatives: finite-differences\n");
}

void check_solves(const Case& c, const std::string& method, std::int64_t most_cost) {
  for (const bool exact : {true, false}) {
    CAPTURE(c.what, method, exact);
    const Result result = solve(run_file(c.variables, c.rest, exact), method);
    CHECK(result.status == Status::converged);
    CHECK_THAT(result.objective, near(c.minimum, 2e-6 * std::max(1.0, std::abs(c.minimum))));
    if (exact) CHECK(result.evaluations.cost() <= most_cost);
  }
}

const std::vector<Case> bounded{
    {"a curved valley", "{x: {start: -1.2}, y: {start: 1}}",
     "minimize: 100*(y - x^2)^2 + (1 - x)^2", 0, 150},
    {"a valley cut by a bound", "{x: {upper: 0.5, start: -1.2}, y: {start: 1}}",
     "minimize: 100*(y - x^2)^2 + (1 - x)^2", 0.25, 120},
    {"units far apart", "{c: {start: 3e-12}, r: {start: 2e6}}",
     "minimize: (1e12*c - 1)^2 + (r/1e6 - 5)^2 + (1e12*c - 1)*(r/1e6 - 5)", 0, 60},
    {"a start near zero that is no small unit", "{x: {start: 1e-6}, y: {start: 1}}",
     "minimize: (x - 3)^2 + (y - x)^2", 0, 60},
    {"a far minimum", "{x: {start: 0}}", "minimize: (x/1e6 - 1)^2", 0, 60},
    {"a singular minimum", "{x: {start: 3}, y: {start: -1}}", "minimize: (x - y)^2 + (y - 1)^4", 0,
     250},
    {"no value on the bound", "{x: {lower: 0, start: 5}, y: {lower: 0, start: 9}}",
     "minimize: x*log(x) + y*log(y) + 3*y", -0.386195080, 100},
    {"a corner", "{x: {size: 3, lower: -1, upper: 2, start: 0.3}}",
     "minimize: x[1] - x[2]^2 - x[3]", -7, 40},
};

const std::vector<Case> constrained{
    {"Hock and Schittkowski's problem 71",
     "{x: {size: 4, lower: 1, upper: 5, start: [1, 5, 5, 1]}}",
     "minimize: x[1]*x[4]*(x[1] + x[2] + x[3]) + x[3]\n"
     "  subject_to: ['prod(i = 1..4, x[i]) >= 25', 'sum(i = 1..4, x[i]^2) == 40']",
     17.0140173, 30},
    {"the Maratos effect", "{x: {start: 0.8}, y: {start: 0.6}}",
     "minimize: 2*(x^2 + y^2 - 1) - x\n  subject_to: [x^2 + y^2 == 1]", -1, 25},
    {"dependent constraints", "{x: {start: 3}, y: {start: 1}}",
     "minimize: x + y\n  subject_to: [x^2 + y^2 == 2, 3*x^2 + 3*y^2 == 6, x^2 + y^2 <= 2]", -2, 60},
    {"an inconsistent linearisation", "{x: {start: 0.1}, y: {start: 0}}",
     "minimize: (x - 3)^2 + y^2\n  subject_to: [x^2 + y^2 >= 4, x <= 2.5]", 0.25, 50},
    {"a linear program", "{x: {lower: 0}, y: {lower: 0}}",
     "minimize: -3*x - 5*y\n  subject_to: [x <= 4, 2*y <= 12, 3*x + 2*y <= 18]", -36, 20},
    {"a far start", "{x: {start: -1000}, y: {start: 1000}}",
     "minimize: x - y\n  subject_to: [3*x^2 - 2*x*y + y^2 <= 1]", -1, 80},
    {"a merit function with no floor", "{x: {size: 3, start: 1}, a: {size: 4, start: 0.6}}",
     "minimize: -x[1]*x[2]*x[3]\n  subject_to:\n    c[i = 1..3]: x[i] == 4.2*sin(a[i])^2\n"
     "    d: x[1] + 2*x[2] + 2*x[3] == 7.2*sin(a[4])^2",
     -3.456, 60},
    {"hundreds of broken constraints", "{t: {}, a: {}, b: {}}",
     "minimize: t\n  subject_to:\n    c[i = 0..400]: -t <= 50*exp(i/400) - a - b*i/400 <= t",
     5.2966411, 60},
};

const std::vector<Case> residual{
    {"a curved valley", "{x: {start: -1.2}, y: {start: 1}}", "residuals: [10*(y - x^2), 1 - x]", 0,
     40},
    {"a bound", "{x: {upper: 0.5, start: -1.2}, y: {start: 1}}", "residuals: [10*(y - x^2), 1 - x]",
     0.25, 40},
    {"fewer residuals than variables", "{x: {start: 2}, y: {start: 1}, z: {start: 3}}",
     "equations: [x^2 + y^2 + z^2 == 1]", 0, 30},
    {"only a product is determined", "{a: {start: 1}, b: {start: 3}}",
     "residuals: [a*b - 1, 2*a*b - 3]", 0.2, 30},
    {"a singular Jacobian at the minimum", "{x: {start: 2}}", "residuals: [x^2 + 1]", 1, 80},
    {"a badly scaled system", "{x: {start: 0}, y: {start: 1}}",
     "equations: [1e4*x*y == 1, exp(-x) + exp(-y) == 1.0001]", 0, 70},
    {"a parameter that could fly off", "{a: {start: 1}, b: {start: 1}}",
     "residuals: [a*(1 - exp(-b)) - 200*(1 - exp(-0.5)), a*(1 - exp(-3*b)) - 200*(1 - exp(-1.5)),"
     " a*(1 - exp(-10*b)) - 200*(1 - exp(-5))]",
     0, 60},
};

}  // namespace

TEST_CASE("the smooth minimisers solve problems with bounds") {
  const std::string method = GENERATE("trust-region", "l-bfgs-b", "sqp", "sqp: {hessian: bfgs}");
  for (const Case& c : bounded) check_solves(c, method, c.most_cost);
}

TEST_CASE("sqp solves problems with constraints") {
  for (const Case& c : constrained) {
    check_solves(c, "sqp", c.most_cost);
    check_solves(c, "sqp: {hessian: bfgs}", 2 * c.most_cost);
  }
}

TEST_CASE("levenberg-marquardt solves least-squares problems") {
  for (const Case& c : residual) check_solves(c, "levenberg-marquardt", c.most_cost);
}

TEST_CASE("the unit of the objective does not matter") {
  const std::string method = GENERATE("trust-region", "l-bfgs-b", "sqp", "sqp: {hessian: bfgs}");
  const std::string unit = GENERATE("1e-200", "1e200");
  CAPTURE(method, unit);
  const Result result = solve(run_file("{x: {start: 1}, y: {start: 2}}",
                                       "minimize: " + unit + "*((x - 3)^2 + 10*(y - x)^2 + 1)"),
                              method);
  CHECK_THAT(result["y"], near(3, 1e-5));
  CHECK(result.evaluations.cost() < 60);
}

TEST_CASE("sqp does not take the end of the numbers for a minimum") {
  CHECK(solve(run_file("{x: {start: 1}}", "minimize: -log(x)"), "sqp").status == Status::stalled);
}

TEST_CASE("sqp publishes its multipliers") {
  const Result result =
      solve(run_file("{x: {start: 3}, y: {start: 0}}",
                     "minimize: x^2 + y^2\n  subject_to: {sum: x + y >= 2, idle: x <= 9}"),
            "sqp");
  CHECK_THAT(result.stages[0].findings["multipliers"]["sum"].number(), near(2, 1e-9));
  CHECK(result.stages[0].findings["multipliers"]["idle"].number() == 0);
}

TEST_CASE("sqp soon finds the least violation where nothing is feasible") {
  const Result result = solve(run_file("{x: {start: 3}, y: {start: -2}}",
                                       "minimize: x + 2*y\n  subject_to: [x^2 + y^2 + 1 <= 0]"),
                              "sqp");
  CHECK(result.status == Status::infeasible);
  CHECK_THAT(result.violation, near(1, 1e-6));
  CHECK(result.evaluations.cost() < 200);
}

TEST_CASE("trust-region leaves a saddle on the side that the bounds allow") {
  const std::string bounds = GENERATE("lower: -3, upper: 0", "lower: 0, upper: 3");
  const Result result =
      solve(run_file("{x: {start: 0}, y: {" + bounds + ", start: 0}}", "minimize: x^2 - y^2 + y^4"),
            "trust-region");
  CHECK_THAT(result.objective, near(-0.25, 1e-12));
}

TEST_CASE("levenberg-marquardt keeps the digits that the normal equations would lose") {
  const Result result =
      solve(run_file("{a: {}, b: {}}", "residuals: [a + b - 3, 1e-9*(a - 1), 1e-9*(b - 2)]"),
            "levenberg-marquardt");
  CHECK_THAT(result["a"], near(1, 1e-6));
}

TEST_CASE("l-bfgs-b finds the active bounds of a large problem") {
  // The coupling vanishes at x[i] = clamp(sin i), which also minimises the first sum.
  const Result result =
      solve(run_file("{x: {size: 5003, lower: -0.5, upper: 0.7}}",
                     "let:\n    e[i = 1..5003]: x[i] - min(max(sin(i), -0.5), 0.7)\n"
                     "  minimize: sum(i = 1..5003, (x[i] - sin(i))^2) +"
                     " 20*sum(i = 2..5003, (e[i] - e[i - 1])^2)"),
            "l-bfgs-b");
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() < 200);
  double error = 0;
  for (std::size_t i = 0; i < result.x.size(); ++i) {
    const double expected = std::clamp(std::sin(static_cast<double>(i + 1)), -0.5, 0.7);
    error = std::max(error, std::abs(result.x[i] - expected));
  }
  CHECK(error < 1e-5);
}

TEST_CASE("the option `iterations` ends a method short of convergence") {
  const std::string method = GENERATE("trust-region", "l-bfgs-b", "sqp", "levenberg-marquardt");
  const Trace run =
      trace(run_file("{x: {start: 5}}", "residuals: [exp(x) - 1]"), method + ": {iterations: 2}");
  CHECK(run.of(method).size() == 2);
  CHECK(run.result.status == Status::budget);
}
