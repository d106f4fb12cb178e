// Special functions, tables, reductions, complex numbers and recurrences, from the model alone.
#include <complex>
#include <numbers>

#include "differences.hpp"

namespace ravine::test {
namespace {

using Catch::Matchers::WithinRel;

/// Of x and y, with some vectors to hand.
Value with_vectors(const std::string& minimand) {
  return Value::map({{"constants", Value::map({{"xs", list_of({"0", "1", "2.5", "3", "5"})},
                                               {"falling", list_of({"3", "2", "0"})}})},
                     {"let", Value::map({{"v", list_of({"x", "y", "-x*y"})},
                                         {"M[i = 1..2][j = 1..3]", "i*v[j]"},
                                         {"cubic[i = 1..5]", "y*xs[i]^3 - 2*xs[i]^2 + 1"},
                                         {"z", "x + y*1j"},
                                         {"zs", list_of({"z", "2j", "1"})}})},
                     {"minimize", minimand}});
}

double value_of(const std::string& formula, const Vector& x) {
  return BareModel(formula_plugin(), with_vectors(formula), {"x", "y"}).at(x).objective;
}

}  // namespace

TEST_CASE("special functions have their tabulated values") {
  constexpr double pi = std::numbers::pi;
  // Of Abramowitz and Stegun's tables, and closed forms.
  const auto [formula, x, expected] =
      GENERATE_COPY(table<std::string, double, double>({{"log1p(x)", 1e-12, 1e-12 - 0.5e-24},
                                                        {"expm1(x)", 1e-12, 1e-12 + 0.5e-24},
                                                        {"log2(x)", 1024, 10},
                                                        {"cbrt(x)", -27, -3},
                                                        {"hypot(3*x, 4*x, 12*x)", 1e200, 13e200},
                                                        {"mod(x, 3)", -1, 2},
                                                        {"mod(x, -3)", 7.5, -1.5},
                                                        {"asinh(x)", 0.75, std::log(2)},
                                                        {"acosh(x)", 1.25, std::log(2)},
                                                        {"atanh(x)", 0.6, std::log(2)},
                                                        {"erfc(x)", 10, 2.088487583762545e-45},
                                                        {"normcdf(x)", 1, 0.841344746068543},
                                                        {"normcdf(x)", -10, 7.61985302416053e-24},
                                                        {"gamma(x)", 0.5, std::sqrt(pi)},
                                                        {"gamma(x)", -0.5, -2 * std::sqrt(pi)},
                                                        {"lgamma(x)", 101, 363.739375555563},
                                                        {"lambertw(x)", 1, 0.567143290409784},
                                                        {"besselj(0, x)", 1, 0.765197686557967},
                                                        {"besselj(1, x)", -1, -0.440050585744934},
                                                        {"besselj(0.5, x)", pi / 2, 2 / pi},
                                                        {"bessely(0, x)", 1, 0.0882569642156770},
                                                        {"besseli(1, x)", 1, 0.565159103992485},
                                                        {"besselk(0, x)", 1, 0.421024438240708}}));
  CAPTURE(formula, x);
  CHECK_THAT(value_of(formula, {x, 0}), WithinRel(expected, 1e-13));
}

TEST_CASE("a special function has no value outside its domain") {
  const std::string formula =
      GENERATE("gamma(x)", "lgamma(x)", "lambertw(x)", "acosh(x)", "bessely(0, x)", "besselk(1, y)",
               "besselj(0.5, x)", "besseli(0, 1e9*x)", "mod(x, y)", "hypot(1/y, log(x))",
               "interp(log(x), xs, xs)", "spline(log(x), xs, cubic)");
  CAPTURE(formula);
  CHECK(BareModel(formula_plugin(), with_vectors(formula), {"x", "y"}).at({-1, 0}).failed);
}

TEST_CASE("tables and reductions have the values that their definitions give") {
  const auto [formula, expected] = GENERATE(table<std::string, double>(
      {// At x = 2, y = 3.
       {"interp(x, [0, 1, 5], [7, 10, 30])", 15},
       {"interp(-x, [0, 1, 5], [7, 10, 30]) + interp(9*x, [0, 1, 5], [7, 10, 30])", 37},
       {"interp(x + y, [0, 1, 5], [7, 10, 30])", 30},
       {"interp(x/2, falling, v)", -1.5},
       // A spline with not-a-knot ends is any cubic, parabola or line that it is made from.
       {"spline(x, xs, cubic)", 17},
       {"spline(-x, xs, cubic) + spline(6, xs, cubic)", -31 + 577},
       {"spline(x, [0, 1, 3, 4], [0, 1, 27, 64])", 8},
       {"spline(x, [0, 1, 3], [0, 1, 9])", 4},
       {"spline(x, [0, 4], [1, 9])", 5},
       {"100*size(xs) + 10*size(M) + size(M[1])", 523},
       {"sum(v) + prod(v)", -37},
       {"sum(M) + mean(M[2])", -3 - 2.0 / 3},
       {"min(v) + 10*max(v)", 24},
       {"norm(v)", 7},
       {"min(i = 1..2, v[i]) + 10*max(i = 1..3, -v[i])", 62},
       {"mean(i = 1..4, i*x) + norm(i = 3..4, i*x)", 15},
       {"real(sum(zs)) + 10*imag(prod(zs)) + norm(zs)^2", 61},
       {"imag(if(x < y, z, 1)) + imag(x) + real(conj(x))", 5},
       {"imag(sum(k = 1..2, k*zs[k]))", 7}}));
  CAPTURE(formula);
  CHECK_THAT(value_of(formula, {2, 3}), WithinRel(expected, 1e-13));
}

TEST_CASE("complex formulas agree with std::complex in every quadrant") {
  using namespace std::complex_literals;
  const std::complex<double> z(GENERATE(0.7, -1.3), GENERATE(0.4, -2.1));
  const std::vector<std::pair<std::string, std::complex<double>>> cases{
      {"(1 + 2.5j)*z - 3/z + z/2j - conj(-z)", (1.0 + 2.5i) * z - 3.0 / z + z / 2i - std::conj(-z)},
      {"z^3 + z^-2 + z^0 + z^17", std::pow(z, 3) + std::pow(z, -2) + 1.0 + std::pow(z, 17)},
      {"z^0.8 + 2^z + z^z", std::pow(z, 0.8) + std::pow(2.0, z) + std::pow(z, z)},
      {"sqrt(z) + exp(z)", std::sqrt(z) + std::exp(z)},
      {"log(z) + 3*log10(z)", std::log(z) + 3.0 * std::log10(z)},
      {"sin(z) + 2*cos(z) + 3*tan(z)", std::sin(z) + 2.0 * std::cos(z) + 3.0 * std::tan(z)},
      {"sinh(z) + 2*cosh(z) + 3*tanh(z)", std::sinh(z) + 2.0 * std::cosh(z) + 3.0 * std::tanh(z)},
      {"tanh(2000*z)", std::copysign(1, z.real())},
      {"abs(z) + 1j*arg(z)", {std::abs(z), std::arg(z)}}};
  for (const auto& [formula, expected] : cases) {
    CAPTURE(formula, z);
    const std::complex found(value_of("real(" + formula + ')', {z.real(), z.imag()}),
                             value_of("imag(" + formula + ')', {z.real(), z.imag()}));
    CHECK(std::abs(found - expected) <= 1e-13 * std::abs(expected));
  }
}

TEST_CASE("every function's first and second derivatives agree with differences") {
  const std::string formula = GENERATE(
      "log1p(x*y)", "expm1(x*y)", "log2(x*y)", "cbrt(x - y)", "hypot(x, y, x*y)", "mod(7*x*y, y)^2",
      "asinh(x - y)", "acosh(x + y)", "atanh(x/y)", "erfc(x*y)", "normcdf(x*y)", "gamma(x*y)",
      "gamma(x - y)", "lgamma(x*y)", "lambertw(x*y)", "lambertw(x - 0.7)", "besselj(0, x*y)",
      "besselj(1, x - 0.7)", "besselj(1.5, x*y)", "bessely(0, x*y)", "bessely(2, x*y)",
      "besseli(0, x*y)", "besseli(0.3, x*y)", "besselk(0, x*y)", "besselk(1, x*y)",
      "interp(x*y, xs, cubic)^2", "interp(x*y, falling, v)", "spline(x*y, xs, cubic)",
      "spline(x*y, xs, [1, 4, 2, 0, 3])", "norm(v)", "mean(v)*max(v)", "abs(1/(1 + z^0.8))",
      "arg(z^z)", "imag(tanh(sqrt(z)))", "abs(z - 0.7 - 1.6j)^2", "norm([x - 0.7, y - 1.6])^2");
  CAPTURE(formula);
  check_against_differences(BareModel(formula_plugin(), with_vectors(formula), {"x", "y"}),
                            {0.7, 1.6}, 1e-6, 1e-7);
}

TEST_CASE("`interp` has the table's slope at both its ends") {
  const BareModel model(formula_plugin(), with_vectors("interp(x, [0, 1, 5], [7, 10, 30])"),
                        {"x", "y"});
  CHECK(model.at({0, 0}, Want::gradient).gradient[0] == 3);
  CHECK(model.at({5, 0}, Want::gradient).gradient[0] == 5);
}

TEST_CASE("a model's curve is a function of its grid, and has no value beyond it") {
  const BareModel model(formula_plugin(), Value::map({{"minimize", "gain(f)"}}),
                        {"f", "gain[1]", "gain[2]", "gain[3]", "gain[4]", "gain_grid[1]",
                         "gain_grid[2]", "gain_grid[3]", "gain_grid[4]"});
  const auto at = [&](double f) { return model.at({f, 7, 10, 30, 30, 0, 1, 5, 5}); };
  CHECK(at(0).objective == 7);
  CHECK(at(2).objective == 15);
  CHECK(at(5).objective == 30);
  CHECK(at(5.001).failed);
  check_against_differences(model, {2, 7, 10, 30, 31, 0.5, 1, 5, 6}, 1e-6, 1e-7);
}

TEST_CASE("calls and special functions give the same bits in a batch as alone") {
  const BareModel model(formula_plugin(),
                        with_vectors("spline(x, xs, cubic)*gamma(y) + interp(y, xs, xs)"),
                        {"x", "y"});
  std::vector<Vector> xs;
  for (int k = 1; k <= 150; ++k) xs.push_back({0.04 * k, 5 - 0.03 * k});
  for (const Point& point : model.evaluate(xs, Want::gradient)) {
    const Point alone = model.at(point.x, Want::gradient);
    CHECK((point.objective == alone.objective && point.gradient == alone.gradient));
  }
}

TEST_CASE("recurrences use each other's earlier items, and a column picks among them") {
  const Value problem = Value::map(
      {{"let", Value::map({{"p[k = 0..3]", "if(k == 0, 1, p[k - 1] + x*q[k - 1])"},
                           {"q[k = 0..3]", "if(k == 0, 0, q[k - 1] + y*p[k])"},
                           {"c", list_of({"10", "20", "30", "40"})}})},
       {"fit", Value::map({{"data", "table"}, {"formula", "q[day] + c[day + 1] == w"}})}});
  const BareModel model(formula_plugin(), problem, {"x", "y"}, "day,w\n3,0\n0,0\n2,0\n");
  // p = 1, 1, 7, 55 and q = 0, 3, 24, 189.
  CHECK(model.at({2, 3}).residuals == Vector{229, 10, 54});
  check_against_differences(model, {0.7, 1.6}, 1e-6, 1e-7);

  const std::string day = GENERATE("4", "-1", "1.5");
  CHECK(BareModel(formula_plugin(), problem, {"x", "y"}, "day,w\n3,0\n" + day + ",0\n")
            .at({2, 3})
            .failed);
}

TEST_CASE("a recurrence becomes complex through another") {
  const Value problem = Value::map(
      {{"let",
        Value::map({{"a[k = 1..3]", "if(k == 1, x, 2*b[k - 1])"}, {"b[k = 1..3]", "1j*a[k]"}})},
       {"minimize", "real(a[3]) + imag(a[2])"}});
  CHECK(BareModel(formula_plugin(), problem, {"x"}).at({5}).objective == -10);
}

}  // namespace ravine::test
