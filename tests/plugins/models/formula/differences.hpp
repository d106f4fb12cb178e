// Checks a model's exact derivatives against central differences.
#pragma once

#include <catch2/catch.hpp>
#include <cmath>

#include "plugin.hpp"

namespace ravine::test {

/// The gradient against differences of the values, and any Hessian against those of the gradient.
/// `step` is relative to each variable, and `tolerance` to the larger of a derivative and 1.
inline void check_against_differences(const BareModel& model, const Vector& x, double step,
                                      double tolerance) {
  const bool has_hessian = (model.shape().flags & RAVINE_HESSIANS) != 0;
  const Point exact = model.at(x, has_hessian ? Want::gradient | Want::hessian : Want::gradient);
  REQUIRE_FALSE(exact.failed);
  const auto near = [&](double value) {
    return Catch::Matchers::WithinAbs(value, tolerance * std::max(1.0, std::abs(value)));
  };
  for (std::size_t j = 0; j < x.size(); ++j) {
    CAPTURE(j);
    const double h = step * std::abs(x[j]);
    std::vector<Vector> beside{x, x};
    beside[0][j] += h;
    beside[1][j] -= h;
    const std::vector<Point> p = model.evaluate(beside, Want::gradient);
    CHECK_THAT(exact.gradient[j], near((p[0].objective - p[1].objective) / (2 * h)));
    for (std::size_t i = 0; has_hessian && i < x.size(); ++i) {
      CHECK_THAT(exact.hessian(i, j), near((p[0].gradient[i] - p[1].gradient[i]) / (2 * h)));
    }
  }
}

}  // namespace ravine::test
