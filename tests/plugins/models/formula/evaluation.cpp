// Values and derivatives, from the model alone.
#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

#include "plugin.hpp"

namespace ravine::test {
namespace {

using Catch::Matchers::WithinAbs;

const std::vector<std::string> x_and_y{"x", "y"};

Point minimand_at(const std::string& formula, const Vector& x) {
  return BareModel(formula_plugin(), Value::map({{"minimize", formula}}), x_and_y)
      .at(x, all_derivatives);
}

}  // namespace

TEST_CASE("formulas have the values that mathematics gives them") {
  constexpr double pi = std::numbers::pi;
  const auto [formula, expected] = GENERATE_COPY(table<std::string, double>(
      {// At x = 2, y = 3.
       {"1 + x*y - 8/x/x", 5},
       {"-x^2", -4},
       {"x^y^2", 512},
       {"x**-1", 0.5},
       {"(-x)^y", -8},
       {"x^-y*8", 1},
       {"x - -y + +x", 7},
       {"x^17 + x^16 + x^0", 196609},
       {"x^0.5", std::sqrt(2)},
       {"1.5D+03 + .5 + 2. + 1e-3*x", 1502.502},
       {"pi*x - π", pi},
       {"x × y − 1e−1 ÷ x", 5.95},
       {"x²·y⁻¹", 4.0 / 3},
       {"x\u00A0+\u202Fy", 5},
       {"atan2(x, -x)", 0.75 * pi},
       {"log(exp(x)) + log10(100*x/2)", 4},
       {"asin(1/x) + acos(1/x) + atan(x/2)", 0.75 * pi},
       {"cosh(x)^2 - sinh(x)^2 + tanh(x)", 1 + std::tanh(2)},
       {"erf(x)", std::erf(2)},
       {"sin(x)/cos(x) - tan(x)", 0},
       {"abs(x - y) + 10*sign(x - y) + sign(x - 2)", -9},
       {"floor(-y/x) + 10*ceil(y/x) + 100*round(x + 0.5)", 318},
       {"min(y, 5, x) + max(x, y, 1)", 5},
       {"if(x < y, 1, 2) + if(x >= y, 10, 20) + if(x != 2, 100, 200)", 221},
       {"if(x ≤ 2 and y ≥ 3 and x ≠ y, 1, 0)", 1},
       {"if(x > 5 or not y == 4, 1, 0)", 1},
       {"if(x == 2 or x == 3 and y == 4, 1, 0)", 1},
       {"if(1 < y < x, 1, 0)", 0},
       {"(x < y)*7", 7},
       {"if(x < 0 and log(-x) > 0, 1, 2)", 2},
       {"if(x > 0 or log(-x) > 0, 1, 2)", 1},
       {"sum(i = 1..3, sum(j = i..3, i*j*x))", 50},
       {"prod(i = 2..2*2 - 1, x + i)", 20},
       {"sum(i = 1..0, x) + prod(i = 3..1, x)", 1},
       {"sum(x = -1..2, x) + x", 4},
       {"sum(i = 1..1e5, if(i < 4, sum(j = 1..1000, x), 0))", 6000}}));
  CAPTURE(formula);
  CHECK_THAT(minimand_at(formula, {2, 3}).objective, WithinAbs(expected, 1e-12));
}

TEST_CASE("exp is within one unit in the last place, over its whole range") {
  const BareModel model(formula_plugin(), Value::map({{"minimize", "exp(x)"}}), {"x"});
  Random random(19);
  std::vector<Vector> xs{{0}, {709.78}, {-745.1}, {-1e300}};
  for (int k = 0; k < 50'000; ++k)
    xs.push_back({k % 2 == 0 ? random.uniform(-746, 709) : random.normal()});
  long double worst = 0;
  for (const Point& point : model.evaluate(xs)) {
    REQUIRE_FALSE(point.failed);
    const long double exact = std::exp(static_cast<long double>(point.x[0]));
    const double unit = std::nextafter(point.objective, infinity) - point.objective;
    worst = std::max(worst, std::abs(point.objective - exact) / unit);
  }
  CHECK(worst < 1);
  CHECK(model.at({709.79}).failed);
  CHECK(model.at({1e300}).failed);
}

TEST_CASE("nothing hides that a part has no value") {
  const std::string formula = GENERATE(
      "min(log(x), 1)", "min(1, log(x))", "max(log(x), 1)", "max(1, log(x))", "0*log(x)",
      "log(x)^0", "exp(log(x))", "1^log(x)", "if(log(x) > 0, 0, 0)", "if(not log(x) != 0, 1, 2)",
      "sign(sqrt(x))", "log(x) - log(x)", "x^0.3", "1/y", "if(sqrt(x) > 0 or y == 0, 1, 2)");
  CAPTURE(formula);
  CHECK(minimand_at(formula, {-1, 0}).failed);
}

TEST_CASE("derivatives are right where the plain chain rule gives NaN") {
  const auto [formula, x, slope, curvature] = GENERATE(
      table<std::string, double, double, double>({{"if(x > 0, sqrt(x)*log(x), x^2)", -1, -2, 2},
                                                  {"if(x == 0, 1, sin(x)/x)", 0, 0, 0},
                                                  {"x^0", 0, 0, 0},
                                                  {"x^1", 0, 1, 0},
                                                  {"x^2", -3, -6, 2},
                                                  {"x^20", -1, -20, 380},
                                                  {"x^-1", -2, -0.25, -0.25},
                                                  {"x^2.5", 0, 0, 0},
                                                  {"0^x", 2, 0, 0},
                                                  {"y^x", 2, 0, 0},
                                                  {"abs(x)", 0, 0, 0},
                                                  {"abs(x)^2", 0, 0, 2},
                                                  {"abs(x)^3", 0, 0, 0},
                                                  {"x + 0*sqrt(x)", 0, 1, 0},
                                                  {"max(x + 1, sqrt(x))", 0, 1, 0},
                                                  {"min(x, x)", 1, 1, 0},
                                                  {"x + floor(sqrt(x))", 0, 1, 0},
                                                  {"max(0, x)^1.5", -1, 0, 0},
                                                  {"x + 1/(1 + exp(x))", 800, 1, 0},
                                                  {"x + tanh(x)", 800, 1, 0}}));
  CAPTURE(formula);
  const Point point = minimand_at(formula, {x, 0});
  CHECK(point.gradient[0] == slope);
  CHECK(point.hessian(0, 0) == curvature);
}

TEST_CASE("a cone's tip has a subgradient, and an infinite slope is not disguised") {
  CHECK(minimand_at("sqrt(x^2 + y^2)", {0, 0}).gradient == Vector{0, 0});
  const Point edge = minimand_at("sqrt(x) + y", {0, 0});
  CHECK(edge.objective == 0);
  CHECK(edge.gradient == Vector{infinity, 1});
}

TEST_CASE("a failed point leaves the rest of its batch alone, and an unused `let` fails none") {
  const Value problem = Value::map({{"let", Value::map({{"unused", "log(-x^2)"}})},
                                    {"minimize", "sqrt(x)"},
                                    {"subject_to", list_of({"log(y) <= 0"})}});
  const auto points = BareModel(formula_plugin(), problem, x_and_y)
                          .evaluate({{4, 1}, {-1, 1}, {9, 1}, {1, -1}, {16, 1}}, all_derivatives);
  for (std::size_t p = 0; p < points.size(); ++p) CHECK(points[p].failed == (p % 2 == 1));
  CHECK(points[4].gradient == Vector{0.125, 0});
}

TEST_CASE("constraints are named, signed and ordered as written") {
  const Value problem =
      Value::map({{"constants", Value::map({{"no_limit", "inf"}})},
                  {"subject_to", Value::map({{"wall thickness", "x[1] >= 5"},
                                             {"band", "10 >= x[2] >= 1"},
                                             {"open", "0 <= x[1] <= no_limit"},
                                             {"step[i = 2..3]", "x[i] == 2*x[i - 1]"}})}});
  const BareModel model(formula_plugin(), problem, vector_x(3));
  std::string names;
  for (const Constraint& c : model.shape().constraints) names += c.name + (c.equality ? "=" : "<");
  CHECK(names == "wall thickness<band (lower)<band (upper)<open (lower)<step[2]=step[3]=");
  CHECK(model.at({1, 3, 4}).constraints == Vector{4, -2, -7, -1, 1, -2});
  CHECK((model.shape().flags & RAVINE_NO_GOAL) != 0);
}

TEST_CASE("criteria are outputs, and their signed, weighted, scaled sum is the objective") {
  const Value criteria = Value::map(
      {{"mass", Value::map({{"minimize", "x*y"}, {"weight", 2}, {"scale", 4}})},
       {"power", Value::map({{"maximize", "x + y"}})},
       {"pitch", Value::map({{"maximize", "x"}, {"target", 5}})},
       {"tone", Value::map({{"minimize", "y"}, {"target", 1}, {"distance", "squared"}})}});
  const BareModel model(formula_plugin(), Value::map({{"criteria", criteria}}), x_and_y);
  const Point point = model.at({2, 3}, all_derivatives);
  CHECK(point.outputs == Vector{6, 5, 3, 4});
  CHECK(point.objective == 3 - 5 + 3 + 4);
  const auto jacobian = point.output_jacobian.entries();
  CHECK(Vector(jacobian.begin(), jacobian.end()) == Vector{3, 2, 1, 1, -1, 0, 0, 4});
  Vector traits;
  for (const Criterion& c : model.shape().criteria)
    traits.insert(traits.end(), {c.sign, c.weight, c.scale});
  CHECK(traits == Vector{1, 2, 4, -1, 1, 0, 1, 1, 0, 1, 1, 0});
}

TEST_CASE("an input takes the place of a constant, also in later constants") {
  const Value problem = Value::map(
      {{"constants", Value::map({{"y", 1}, {"twice", "2*y"}})}, {"minimize", "x*twice"}});
  const Point point = BareModel(formula_plugin(), problem, x_and_y).at({5, 7}, Want::gradient);
  CHECK(point.objective == 70);
  CHECK(point.gradient == Vector{14, 10});
}

TEST_CASE("beside a model, a constant may be text until a formula uses it") {
  const Value constants = Value::map({{"mesh", "fine.msh"}, {"axis", "x"}, {"a", "2*3"}});
  Value problem = Value::map({{"constants", constants}, {"minimize", "a*x"}});
  CHECK(BareModel(formula_plugin(), problem, x_and_y).complaints.size() == 2);
  problem.set("model", "command");
  CHECK(BareModel(formula_plugin(), problem, x_and_y).at({2, 0}).objective == 12);
  problem.set("minimize", "mesh*x");
  const BareModel misused(formula_plugin(), problem, x_and_y);
  REQUIRE(misused.complaints.size() == 1);
  CHECK_THAT(misused.complaints[0].message, Catch::Contains("`mesh` is text"));
}

TEST_CASE("the squares of a fit's residuals sum to its loss") {
  const double r = GENERATE(0, 1e-9, -0.0199, 0.0201, 1.9, -2.1, 1e6);
  const double z = r * r / 4;
  const auto [loss, expected] =
      GENERATE_COPY(table<const char*, double>({{"squares", r * r},
                                                {"huber", z <= 1 ? r * r : 4 * std::abs(r) - 4},
                                                {"soft-l1", 8 * std::expm1(std::log1p(z) / 2)},
                                                {"cauchy", 4 * std::log1p(z)}}));
  const Value fit = Value::map({{"data", "table"},
                                {"formula", "x == y"},
                                {"weights", "w"},
                                {"loss", Value::map({{loss, Value::map({{"scale", 2}})}})}});
  const Point point = BareModel(formula_plugin(), Value::map({{"fit", fit}}), {"x"}, "y,w\n0,16\n")
                          .at({r / 4}, all_derivatives);
  CAPTURE(loss, r);
  CHECK_THAT(point.objective, WithinAbs(expected, 1e-14 * expected));
  CHECK(point.residuals[0] * r >= 0);
  if (r == 0) CHECK(point.residual_jacobian(0, 0) == 4);
  if (r == 0) CHECK(point.hessian(0, 0) == 32);
}

TEST_CASE("long formulas and long recurrences need no deep stack") {
  constexpr std::size_t n = 50'000;
  std::string written_out = "0";
  for (const std::string& name : vector_x(n)) written_out += " + " + name + "^2";
  const Value problem =
      Value::map({{"let", Value::map({{"s[i = 0..50000]", "if(i == 0, 0, s[i - 1] + x[i])"}})},
                  {"minimize", written_out},
                  {"subject_to", list_of({"s[50000] == 0"})}});
  const Point point =
      BareModel(formula_plugin(), problem, vector_x(n)).at(Vector(n, 3), first_derivatives);
  CHECK(point.objective == 9 * n);
  CHECK(point.gradient == Vector(n, 6));
  const auto row = point.constraint_jacobian.row(0);
  CHECK(Vector(row.begin(), row.end()) == Vector(n, 1));
}

}  // namespace ravine::test
