// Fits that are given no start, or a poor one, in any units.
#include <cmath>
#include <functional>
#include <ravine/random.hpp>
#include <ravine/text.hpp>

#include "support/files.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// Its function is of x from 0 to 1, and is about 1 high.
struct Curve {
  std::string variables;
  std::string formula;
  std::function<double(double)> function;
  double first = 0;  ///< The table's x begins here.
  int rows = 60;
};

struct Fitted {
  Result result;
  double squares_of_truth = 0;
};

Fitted fit_curve(const Curve& curve, double x_unit, double y_unit, const std::string& keys = "") {
  Random noise(7);
  Fitted fitted;
  std::string table = "x,y\n";
  for (int row = 1; row <= curve.rows; ++row) {
    const double x = static_cast<double>(row) / curve.rows;
    const double error = 0.01 * noise.normal();
    table += show((curve.first + x) * x_unit, 17) + ',' +
             show((curve.function(x) + error) * y_unit, 17) + '\n';
    fitted.squares_of_truth += std::pow(error * y_unit, 2);
  }
  const TempFolder folder;
  folder.write("t.csv", table);
  fitted.result =
      Solver::from_text(
          seeded("problem:\n  variables: {" + curve.variables +
                 "}\n  fit:\n    data: t.csv\n    formula: y == " + curve.formula + '\n' + keys),
          folder.path())
          .run();
  return fitted;
}

double bump(double x, double middle, double width) {
  return std::exp(-std::pow((x - middle) / width, 2));
}

const Curve wave{"a: {}, w: {}, p: {}", "a*sin(w*x + p)",
                 [](double x) { return std::sin(70 * x - 2); }};

}  // namespace

TEST_CASE("a fit needs no start, in any units") {
  // A copy of `wave`, as a generator that begins with a name holds references to all the rest.
  const Curve curve =
      GENERATE(Curve(wave),
               Curve{"a: {}, m: {}, s: {}, b: {}, n: {}, t: {}",
                     "a*exp(-((x - m)/s)^2) + b*exp(-((x - n)/t)^2)",
                     [](double x) { return bump(x, 0.3, 0.05) + 0.5 * bump(x, 0.7, 0.1); }, 100},
               Curve{"a: {}, b: {}, k: {}", "a/(1 + exp(b - k*x))",
                     [](double x) { return 1 / (1 + std::exp(8 - 20 * x)); }, 10},
               Curve{"a: {}, K: {}, n: {}", "a*x^n/(K + x^n)",
                     [](double x) { return x * x / (0.1 + x * x); }},
               Curve{"l: {}, E: {}", "exp(l - E/x)",
                     [](double x) { return std::exp(10 - 30 / (2 + x)); }, 2},
               Curve{"a: {lower: 0}, m: {lower: 0}, c: {}", "c + a*max(0, x - m)",
                     [](double x) { return 1 + std::max(0.0, x - 0.4); }, 5},
               Curve{"a: {start: 1}, m: {start: 1}, s: {start: 1}", "a/(1 + ((x - m)/s)^2)",
                     [](double x) { return 1 / (1 + std::pow(20 * x - 12, 2)); }, 30});
  const double unit = GENERATE(1e-18, 1e18);
  CAPTURE(curve.formula, unit);
  const auto [result, squares_of_truth] = fit_curve(curve, unit, 1 / unit);
  CHECK(result.status == Status::converged);
  CHECK(result.objective <= squares_of_truth);
}

TEST_CASE("of a sine's mirror images, the answer has plus signs and the least phase") {
  const Vector x = fit_curve(wave, 1, 1).result.x;
  CHECK_THAT(x, Catch::Matchers::Approx(Vector{1, 70, -2}).margin(0.05));
}

TEST_CASE("a large table is searched on a sample, and fitted whole") {
  const Curve fast{wave.variables, wave.formula, [](double x) { return std::sin(2000 * x); }, 0,
                   2500};
  const auto [result, squares_of_truth] = fit_curve(fast, 1, 1);
  CHECK(result.objective <= squares_of_truth);
  CHECK(result.findings["degrees_of_freedom"].number() == 2497);
}

TEST_CASE("outliers do not hide a peak from a robust loss") {
  const Curve spiked{"a: {}, m: {}, s: {}", "a*exp(-((x - m)/s)^2)",
                     [](double x) { return bump(x, 0.6, 0.1) + 5 * bump(x, 0.2, 0.001); }};
  const Vector x = fit_curve(spiked, 1, 1, "    loss: {cauchy: {scale: 0.03}}\n").result.x;
  CHECK_THAT(x, Catch::Matchers::Approx(Vector{1, 0.6, 0.1}).margin(0.02));
}

}  // namespace ravine::test
