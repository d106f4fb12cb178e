// The root finders, and the transform `stationary`.
#include <cmath>
#include <numbers>
#include <ravine/random.hpp>

#include "support/one_variable.hpp"
#include "support/seeds.hpp"

namespace ravine::test {
namespace {

using std::numbers::pi;

const std::vector<std::string> general{
    "bisection",      "false-position", "{false-position: {illinois: true}}",
    "random-bracket", "brent-root",     "secant",
    "newton-system"};

std::string equation(const std::string& range, const std::string& text) {
  return in_x(range, "equations: ['" + text + "']");
}

const std::string cubic = equation("[2, 3]", "x^3 - 2*x == 5");

TEST_CASE("every general root finder finds the root") {
  struct Case {
    const char *range, *text;
    double x, error;
  };
  const std::vector<Case> cases{
      {"[2, 3]", "x^3 - 2*x == 5", 2.0945514815423265, 1e-9},
      {"{}", "x == 12345", 12345, 1e-6},
      {"{lower: 0}", "x^2 == 2", std::numbers::sqrt2, 1e-9},
      {"{start: 150}", "100*exp(-0.03*x) == 100", 0, 1e-9},
      {"{start: 3}", "atan(x) == 0", 0, 1e-9},
      {"[1, 2]", "x == 2", 2, 0},
      {"[0.5e-12, 1.5e-12]", "(1e12*x)^2 == 2", 1e-12 * std::numbers::sqrt2, 1e-20},
      {"[-1, 2]", "log(x) == -5", std::exp(-5.0), 1e-9},
      {"[0, 100]", "exp(x) == 2", std::numbers::ln2, 1e-9},
      {"[-3, 5]", "(x - 0.3)^3 == 0", 0.3, 1e-6},
      {"[-3, 5]", "(x - 0.3)^2 == 0", 0.3, 1e-6},
      {"{lower: 1, upper: 4, start: 2.5}", "tan(x) == 0", pi, 1e-9},
  };
  const std::string method = GENERATE(from_range(general));
  for (const Case& c : cases) {
    CAPTURE(method, c.range, c.text);
    const Result result = solve(equation(c.range, c.text), method);
    CHECK(result.status == Status::converged);
    CHECK_THAT(result["x"], near(c.x, c.error));
    CHECK(result.evaluations.cost() < 1000);
  }
}

TEST_CASE("a zero slope is no root, and no obstacle") {
  const std::string method = GENERATE(from_range(general));
  CAPTURE(method);
  const Result result = solve(equation("{start: 1}", "x^2 - 2*x == 0"), method);
  CHECK(result.status == Status::converged);
  CHECK_THAT(std::abs(result["x"] - 1), near(1, 1e-9));
}

TEST_CASE("no root is claimed at a pole, at a jump, or where there is none") {
  std::vector<std::string> methods = general;
  methods.insert(methods.end(), {"root-scan", "fixed-point", "robbins-monro"});
  for (const std::string& method : methods) {
    for (const char* text :
         {"1/x == 0", "1/(x - 0.123) == 0", "if(x < 0.3, -1, 1) == 0", "x^2 + 1 == 0"}) {
      CAPTURE(method, text);
      const Result result = solve(equation("[-1, 2]", text), method);
      CHECK(result.status == Status::infeasible);
      CHECK(result.evaluations.cost() < 3000);
    }
  }
}

TEST_CASE("an asymptote is no root") {
  const std::string method = GENERATE(from_range(general));
  const char* text = GENERATE("exp(x) == 0", "1/x == 0", "exp(-x^2) == 0");
  CAPTURE(method, text);
  CHECK(solve(equation("{start: 1}", text), method).status == Status::stalled);
}

TEST_CASE("a bracketing method goes on past a pole to the root") {
  const char* method = GENERATE("bisection", "false-position", "random-bracket", "brent-root");
  CAPTURE(method);
  const Result result =
      solve(equation("{lower: 0, upper: 9, start: 0.9}", "(x - 7.7)/(x - 1.1) == 0"), method);
  CHECK_THAT(result["x"], near(7.7, 1e-9));
}

TEST_CASE("the bracketing methods keep their textbook pace") {
  const auto cost = [](const char* method) { return solve(cubic, method).evaluations.cost(); };
  const Row tenth = trace(cubic, "bisection").rows.at(9);
  // The start is the first halving.
  CHECK(tenth.quantities.at("upper") - tenth.quantities.at("lower") == std::ldexp(1.0, -11));
  // The chord from (2, -1) to (2.5, 5.625).
  CHECK_THAT(trace(cubic, "false-position").rows.at(0).x[0], near(2 + 0.5 / 6.625, 1e-15));
  CHECK(cost("{false-position: {illinois: true}}") < cost("false-position"));
  CHECK(cost("false-position") < cost("bisection"));
  CHECK(cost("brent-root") <= 10);
  CHECK(cost("secant") <= 10);
  CHECK(interval_length(solve(cubic, "brent-root")) <= 1e-12);
}

TEST_CASE("root-scan finds all roots, and no poles") {
  struct Case {
    const char *range, *text;
    Vector roots;
  };
  const std::vector<Case> cases{
      {"[-3, 5]", "4*x^2 + 5*x + 1 == 0", {-1, -0.25}},
      {"[-3, 5]", "(x - 0.31)^2*(x + 2.03) == 0", {-2.03, 0.31}},
      {"[-4, 4]", "x^2 == 0", {0}},
      {"[-3, 5]", "(x - 1.011)*(x - 1.012) == 0", {1.011, 1.012}},
      {"[-4, 4]", "x*(x - 0.01) == 0", {0, 0.01}},
      {"[-1, 7]", "tan(x) == 0", {0, pi, 2 * pi}},
      {"[0, 6.283185307179586]", "sin(x) == 0", {0, pi, 2 * pi}},
      {"[-1, 2]", "log(x) == -8", {std::exp(-8.0)}},
      {"[-3, 5]", "1e-9*(x^2 + 1) == 0", {}},
      {"[-3, 5]", "(x - 0.31)^2 + 1e-3 == 0", {}},
  };
  for (const Case& c : cases) {
    CAPTURE(c.text);
    const Result result = solve(equation(c.range, c.text), "root-scan");
    check_near(column(finding(result, "roots"), "x"), c.roots, 1e-7);
  }
  const Result poles = solve(equation("[-1, 7]", "tan(x) == 0"), "root-scan");
  check_near(column(finding(poles, "poles_or_jumps"), "lower"), {pi / 2, 3 * pi / 2}, 0.04);
}

TEST_CASE("newton-system converges quadratically, and copes with any shape") {
  const auto system = [](const std::string& variables, const std::string& equations) {
    return "problem:\n  variables: " + variables + "\n  equations: " + equations +
           "\nverify: false";
  };
  const Trace run = trace(system("{x: {start: 2}, y: {start: 1}}", "[x^2 + y^2 == 4, x*y == 1]"),
                          "newton-system");
  CHECK_THAT(run.result["x"], near(std::sqrt(2 + std::sqrt(3.0)), 1e-12));
  for (std::size_t k = 1; k < 3; ++k) {
    const double before = run.rows.at(k - 1).quantities.at("residual");
    CHECK(run.rows.at(k).quantities.at("residual") < before * before);
  }
  for (const std::string& yaml : {
           system("{x: {}, y: {}}", "[x^2 + y^2 == 4, x*y == 1]"),
           system("{x: {start: 3}, y: {start: 1}}", "[x^2 + y^2 == 4]"),
           system("{x: {start: 3}}", "[x^2 == 4, x^3 == 8]"),
           system("{x: [-9, 0], y: [-9, 9]}", "[x^2 == 4, x + y == 1]"),
       }) {
    CAPTURE(yaml);
    CHECK(solve(yaml, "newton-system").objective < 1e-20);
  }
}

TEST_CASE("fixed-point converges on a contraction, and reports divergence") {
  const Trace run = trace(equation("{start: 1}", "x == cos(x)"), "fixed-point");
  CHECK_THAT(run.rows.at(0).x[0], near(std::cos(1.0), 1e-15));
  CHECK_THAT(run.result["x"], near(0.7390851332151607, 1e-9));
  CHECK_THAT(finding(run.result, "contraction").number(), near(std::sin(0.7390851332), 1e-4));

  const std::string steep = equation("{start: 0}", "x == 8 - 3*x");
  const Result diverging = solve(steep, "fixed-point");
  CHECK(diverging.status == Status::infeasible);
  CHECK(finding(diverging, "diverged").flag());
  CHECK_THAT(solve(steep, "{fixed-point: {relaxation: 0.3}}")["x"], near(2, 1e-9));

  const Result pair = solve(
      "problem: {variables: {x: {}, y: {}}, equations: [x == 1 + y/2, y == x/4]}", "fixed-point");
  check_near(pair.x, {8.0 / 7, 2.0 / 7}, 1e-9);
}

TEST_CASE("robbins-monro takes steps a/k, and averages noise away") {
  const Trace run =
      trace(equation("{start: 1}", "x == 0"), "{robbins-monro: {gain: 0.5, iterations: 3}}");
  CHECK_THAT(run.rows.at(2).x[0], near(0.5 * 0.75 * (5.0 / 6), 1e-15));
  CHECK_THAT(solve(cubic, "robbins-monro")["x"], near(2.0945514815, 1e-8));

  // The residual is x - 3 with a standard error of 1, so that of 10,000 steps is 0.01.
  Shape shape;
  shape.variables = {{.name = "x", .start = 10}};
  shape.residual_count = 1;
  shape.flags = RAVINE_EQUATIONS | RAVINE_NOISY;
  Solver solver(Model::pointwise(
      shape, [random = Random(static_cast<std::uint64_t>(each_seed()))](const Call& call) mutable {
        call.residuals[0] = call.x[0] - 3 + random.normal();
        call.objective = call.residuals[0] * call.residuals[0];
      }));
  const Result noisy = solver.pipeline("{robbins-monro: {iterations: 10000}}").run();
  CHECK_THAT(noisy["x"], near(3, 0.04));
  CHECK(noisy.stages.at(0).status == Status::converged);
}

TEST_CASE("stationary judges a noisy gradient by its mean") {
  const std::string noisy = "problem: {model: {sphere: {noise: 0.5}}}";
  const Result result = solve(noisy, "{stationary: {pipeline: robbins-monro}}");
  CHECK(result.status == Status::converged);
  check_near(result.x, {0, 0}, 0.03);
  CHECK(solve(noisy, "{stationary: {pipeline: {robbins-monro: {gain: 0.001}}}}").status ==
        Status::infeasible);
}

TEST_CASE("a minimiser solves an equation through its square") {
  CHECK_THAT(solve(cubic, "brent")["x"], near(2.0945514815, 1e-7));
  CHECK(solve(equation("[-1, 2]", "x^2 + 1 == 0"), "brent").status == Status::infeasible);
}

TEST_CASE("stationary reports the point it finds, with its true objective and kind") {
  struct Case {
    const char *variables, *goal, *finder;
    Vector x;
    double objective;
    const char* kind;
  };
  const std::vector<Case> cases{
      {"{x: {start: 0.8}, y: {start: 3}}",
       "minimize: x^3 - 3*x - y^2",
       "newton-system",
       {1, 0},
       -2,
       "saddle"},
      {"{x: {start: 0.8}, y: {start: 3}}",
       "minimize: x^3 - 3*x + y^2",
       "newton-system",
       {1, 0},
       -2,
       "minimum"},
      {"{x: [-3, 0.5]}", "minimize: x^3 - 3*x", "bisection", {-1}, 2, "maximum"},
      {"{x: [-3, 0.5]}", "maximize: x^3 - 3*x", "brent-root", {-1}, 2, "maximum"},
      {"{x: {start: -3}}", "minimize: x^3 - 3*x", "secant", {-1}, 2, "maximum"},
      {"{x: [-3, 3]}", "minimize: x^3 - 3*x", "root-scan", {1}, -2, "minimum"},
      {"{x: {start: 1}}", "minimize: x^3 + 5", "newton-system", {0}, 5, "degenerate point"},
  };
  const std::string derivatives = GENERATE("", ", derivatives: finite-differences");
  for (const Case& c : cases) {
    CAPTURE(c.goal, c.finder, derivatives);
    const Result result = solve(
        std::string("problem: {variables: ") + c.variables + ", " + c.goal + derivatives + "}",
        std::string("{stationary: {pipeline: ") + c.finder + "}}");
    CHECK(result.status == Status::converged);
    check_near(result.x, c.x, c.objective == 5 ? 1e-3 : 1e-6);
    CHECK_THAT(result.objective, near(c.objective, 1e-9));
    CHECK(finding(result, "kind").text() == c.kind);
  }
  CHECK(solve("problem: {variables: {x: [0, 1]}, minimize: exp(x)}", "stationary").status ==
        Status::infeasible);
}

}  // namespace
}  // namespace ravine::test
