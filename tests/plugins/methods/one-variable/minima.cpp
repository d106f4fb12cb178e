// The searches for a minimum in one variable: unimodal, along a line, and global.
#include <cmath>
#include <numbers>

#include "support/one_variable.hpp"

namespace ravine::test {
namespace {

const std::vector<std::string> unimodal{"passive-grid",
                                        "dichotomy",
                                        "interval-halving",
                                        "golden-section",
                                        "fibonacci",
                                        "quadratic-interpolation",
                                        "cubic-interpolation",
                                        "newton-raphson",
                                        "derivative-bisection",
                                        "brent"};

const std::string parabola = in_x("[-3, 5]", "minimize: 4*x^2 + 5*x + 1");
const std::string waves = in_x("[2.7, 7.5]", "minimize: sin(x) + sin(10*x/3)");

TEST_CASE("every unimodal search finds the minimum") {
  struct Case {
    const char *range, *formula;
    double x, error;
  };
  const std::vector<Case> cases{
      {"[-3, 5]", "4*x^2 + 5*x + 1", -0.625, 1e-6},
      {"{}", "(x - 1234.5)^2", 1234.5, 1e-4},
      {"{start: 7}", "cosh(x + 20)", -20, 1e-5},
      {"{lower: 0}", "(x - 0.003)^2", 0.003, 1e-7},
      {"{upper: -2}", "x^2", -2, 0},
      {"{lower: 1, start: 50}", "x^2", 1, 0},
      {"[0, 1]", "1 - x^2", 1, 0},
      {"{lower: 0, upper: 1, start: 0}", "1 - x^2", 1, 0},
      {"{lower: 0, upper: 4, start: 4}", "x^2 - 3", 0, 1e-7},
      {"[-1, 1]", "x^3", -1, 0},
      {"[0, 1]", "(1 - x)^1.5 - x", 1, 1e-7},
      {"[0.5e-12, 1.5e-12]", "1e12*x", 0.5e-12, 0},
      {"[0.5e-12, 1.5e-12]", "(1e12*x - 0.7)^2", 0.7e-12, 1e-18},
      {"[1000000, 1000001]", "(x - 1000000.3)^2", 1000000.3, 1e-6},
      {"[-1e6, 1e6]", "(x - 0.01)^2", 0.01, 1e-7},
      {"[-3, 5]", "1e8 + (x - 2)^2", 2, 1e-2},
      {"[-3, 5]", "abs(x - 0.3)", 0.3, 1e-7},
      {"[-1e30, 1e30]", "abs(x - 1)", 1, 1e-7},
      {"[-3, 5]", "(x - 0.3)^4", 0.3, 1e-6},
      {"{lower: 0, start: 1}", "sqrt(x)", 0, 1e-7},
      {"{start: 5}", "x - log(x)", 1, 1e-6},
      {"[-100, 2]", "x - log(x)", 1, 1e-6},
      {"[-1, 1]", "sqrt(x - 0.25)", 0.25, 1e-7},
      {"{lower: -100, upper: 100, start: 17}", "if(x == 17, -10, -7)", 17, 0},
      {"[-100, 100]", "if(x == 0, -1000, x)", 0, 0},
  };
  const std::string method = GENERATE(from_range(unimodal));
  const std::string derivatives = GENERATE("", "\n  derivatives: finite-differences");
  for (const Case& c : cases) {
    CAPTURE(method, derivatives, c.range, c.formula);
    const Result result = solve(in_x(c.range, "minimize: " + (c.formula + derivatives)), method);
    CHECK(result.status == Status::converged);
    CHECK_THAT(result["x"], near(c.x, c.error));
    CHECK(result.evaluations.cost() < 1000);
    CHECK(interval_length(result) >= 0);
  }
}

TEST_CASE("symmetry does not hide two valleys") {
  const std::string method = GENERATE(from_range(unimodal));
  CAPTURE(method);
  CHECK_THAT(solve(in_x("[-2, 2]", "minimize: x^4 - x^2"), method).objective, near(-0.25, 1e-12));
}

TEST_CASE("a slope without end is not a minimum") {
  const std::string method = GENERATE(from_range(unimodal));
  CAPTURE(method);
  CHECK(solve(in_x("{}", "minimize: x"), method).status == Status::unbounded);
  CHECK(solve(in_x("{start: 1}", "minimize: -log(x)"), method).status == Status::stalled);
}

TEST_CASE("N values leave the textbook's share of the interval") {
  struct Case {
    const char* stage;
    int points;
    double share, error;
  };
  const Case c = GENERATE(values<Case>({
      {"passive-grid: {points: 9}", 9, 2.0 / 10, 1e-12},
      {"passive-grid: {points: 10}", 10, 1.0 / 6, 1e-4},
      {"dichotomy: {budget: 20}", 20, 0.000977, 1e-6},
      {"dichotomy: {budget: 20, separation: 0.0008}", 20, 0.000977 + 0.0001, 1e-6},
      {"interval-halving: {budget: 21}", 21, 0.000977, 5e-7},
      {"golden-section: {budget: 10}", 10, 0.01316, 5e-6},
      {"golden-section: {budget: 20}", 20, 0.000107, 5e-7},
      {"fibonacci: {points: 10}", 10, 1.0 / 89, 3e-6},
      {"fibonacci: {budget: 10}", 10, 1.0 / 89, 3e-6},
      {"fibonacci: {points: 20}", 20, 1.0 / 10946, 3e-8},
  }));
  CAPTURE(c.stage);
  const Result result = solve(parabola, std::string("{") + c.stage + "}");
  CHECK(result.evaluations.cost() == c.points);
  CHECK_THAT(interval_length(result) / 8, near(c.share, c.error));
  CHECK_THAT(result["x"], near(-0.625, interval_length(result)));
}

TEST_CASE("the intervals still nest after 70 steps") {
  const char* stage =
      GENERATE("{golden-section: {tolerance: 0, budget: 71}}", "{fibonacci: {points: 71}}");
  CAPTURE(stage);
  const Trace run = trace(in_x("[-3, 5]", "minimize: x^2"), stage);
  REQUIRE(run.rows.size() == 70);
  double lower = -3;
  double upper = 5;
  for (const Row& row : run.rows) {
    CHECK(row.quantities.at("lower") >= lower);
    CHECK(row.quantities.at("upper") <= upper);
    CHECK(row.quantities.at("length") < 0.67 * (upper - lower));
    lower = row.quantities.at("lower");
    upper = row.quantities.at("upper");
  }
  CHECK((lower <= 0 && 0 <= upper));
  CHECK(upper - lower < 8 * 1.01 * std::pow(std::numbers::phi, -70));
}

TEST_CASE("fibonacci begins again between two points that tie") {
  // Of F(10) = 89 units the first two points lie at 34 and 55; 8 points are left for those 21.
  const Trace run = trace(
      in_x("[0, 89]",
           "minimize: if(x < 33, 40 - x, if(x > 56, x, if(abs(x - 44) < 9, abs(x - 40)/100, 1)))"),
      "{fibonacci: {points: 10}}");
  CHECK_THAT(run.rows.at(0).quantities.at("length"), near(21, 1e-12));
  CHECK(run.result.evaluations.cost() == 10);
  CHECK_THAT(interval_length(run.result), near(21.0 / 34, 1e-3));
}

TEST_CASE("interpolation is exact on its own polynomial") {
  const Trace quadratic = trace(parabola, "quadratic-interpolation");
  CHECK_THAT(quadratic.rows.at(0).x[0], near(-0.625, 1e-14));
  const Trace cubic = trace(in_x("[0, 3]", "minimize: x^3 - 6*x"), "cubic-interpolation");
  CHECK_THAT(cubic.rows.at(0).x[0], near(std::sqrt(2.0), 1e-14));
}

TEST_CASE("brent needs few values on a smooth function, or at an end") {
  CHECK(solve(parabola, "brent").evaluations.cost() <= 8);
  CHECK(solve(in_x("[-3, 5]", "minimize: exp(x) - 2*x"), "brent").evaluations.cost() <= 15);
  CHECK(solve(in_x("[-3, 5]", "minimize: exp(x)"), "brent").evaluations.cost() <= 15);
}

TEST_CASE("newton-raphson converges quadratically, and by secants without a second derivative") {
  const std::string goal = "minimize: exp(x) - 2*x";
  const Trace run = trace(in_x("[0, 2]", goal), "newton-raphson");
  REQUIRE(run.rows.size() >= 4);
  for (std::size_t k = 1; k < 4; ++k) {
    const double before = run.rows[k - 1].quantities.at("slope");
    CHECK(std::abs(run.rows[k].quantities.at("slope")) < 0.3 * before * before);
  }
  const Trace secants =
      trace(in_x("[0, 2]", goal + "\n  derivatives: finite-differences"), "newton-raphson");
  CHECK_THAT(secants.result["x"], near(std::log(2.0), 1e-6));
  CHECK(secants.rows.size() <= 10);
}

TEST_CASE("derivative-bisection buys slopes only while they pay") {
  const std::string smooth = in_x("[-3, 5]", "minimize: exp(x) - 2*x");
  const Trace slopes = trace(smooth, "{derivative-bisection: {slope_cost: 1.44}}");
  CHECK(finding(slopes.result, "spent_on").text() == "slopes");
  CHECK(slopes.rows.at(9).quantities.at("length") == 8.0 / 1024);
  const Result values = solve(smooth, "{derivative-bisection: {slope_cost: 1.441}}");
  CHECK(finding(values, "spent_on").text() == "values");
  CHECK(values.evaluations.gradients == 0);
}

TEST_CASE("every unimodal search is an exact line search") {
  const std::string method = GENERATE(from_range(unimodal));
  const std::string range = GENERATE("", ", lower: -1e9, upper: 1e9");
  CAPTURE(method, range);
  const std::string bowl = "problem:\n  variables: {x: {size: 2, start: 10" + range +
                           "}}\n  minimize: 8*x[1]^2 + 4*x[1]*x[2] + 5*x[2]^2\nverify: false";
  const auto rows =
      trace(bowl, "{steepest-descent: {line_search: " + method + "}}").of("steepest-descent");
  const auto second =
      std::find_if(rows.begin(), rows.end(), [](const Row& row) { return row.objective < 1; });
  REQUIRE(second != rows.end());
  check_near(second->x, {0.143840, 0.143840}, 2e-6);
}

TEST_CASE("piyavskii proves a bound, and says when it cannot") {
  const Result proven = solve(waves, "{piyavskii: {lipschitz: 4.29, tolerance: 1.0e-4}}");
  CHECK_THAT(proven.objective, near(-1.899599, 5e-7));
  CHECK_THAT(proven["x"], near(5.145735, 5e-7));
  CHECK(finding(proven, "proven").flag());
  CHECK(finding(proven, "lower_bound").number() <= proven.objective);
  CHECK(finding(proven, "lower_bound").number() >= proven.objective - 1e-4);

  const Result estimated = solve(waves, "piyavskii");
  CHECK_THAT(estimated.objective, near(-1.899599, 5e-7));
  CHECK_FALSE(finding(estimated, "proven").flag());

  const Result contradicted = solve(waves, "{piyavskii: {lipschitz: 1}}");
  CHECK(finding(contradicted, "contradicted").flag());
  CHECK_FALSE(finding(contradicted, "proven").flag());
  CHECK(contradicted.warnings.size() == 1);

  const Result cut_short = solve(waves, "{piyavskii: {lipschitz: 4.29, budget: 8}}");
  CHECK(finding(cut_short, "lower_bound").number() < -1.8996);

  const Result exact = solve(in_x("[0, 0.7]", "maximize: 0.1*x"), "{piyavskii: {lipschitz: 0.1}}");
  CHECK(finding(exact, "proven").flag());
  CHECK_THAT(finding(exact, "upper_bound").number(), near(0.07, 1e-12));
}

TEST_CASE("covering lists every local minimum") {
  const Result result = solve(waves, "{covering: {lipschitz: 4.29, accuracy: 0.1}}");
  check_near(column(finding(result, "minima"), "x"), {5.145735, 3.387252, 7.000149}, 1e-6);
  CHECK_THAT(finding(result, "guaranteed_accuracy").number(), near(0.0995, 0.0005));
  CHECK_THAT(refusal(waves, "{covering: {accuracy: 0.1}}"), Catch::Contains("needs `lipschitz`"));
}

TEST_CASE("covering shares a budget by the brackets' lengths") {
  // A minimum at each end, in a bracket of one cell, and one inside, in a bracket of two.
  const Trace run = trace(in_x("[0, 12]", "minimize: -cos(x*pi/3)"),
                          "{covering: {points: 13, shared_budget: 20, pipeline: golden-section}}");
  Vector budgets;
  for (const Row& row : run.of("covering")) budgets.push_back(row.quantities.at("budget"));
  CHECK(budgets == Vector{6, 8, 6});
  CHECK(run.result.evaluations.cost() <= 13 + 20);
}

TEST_CASE("the global searches survive failed points and jumps") {
  const std::string method = GENERATE("piyavskii", "covering");
  CAPTURE(method);
  CHECK_THAT(solve(in_x("[-50, 2]", "minimize: x - log(x)"), method)["x"], near(1, 1e-6));
  CHECK_THAT(solve(in_x("[0.5e-12, 1.5e-12]", "minimize: 1e12*x"), method).objective,
             near(0.5, 1e-12));
  const std::string spike =
      in_x("{lower: -100, upper: 100, start: 17}", "minimize: if(x == 17, -10, -7)");
  CHECK(solve(spike, method).objective == -10);
}

}  // namespace
}  // namespace ravine::test
