#include "signs.hpp"

#include <cmath>

namespace ravine {
namespace {

/// Sums of squares within this share are those of one curve.
constexpr double same_curve = 1e-7;

std::vector<Vector> mirror_images(const HintedFit& fit, const Vector& x) {
  std::vector<Vector> images;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (fit.parameter(i).is_linear != 0) continue;
    const double period = fit.parameter(i).period;
    Vector image = x;
    image[i] = period > 0 ? x[i] - std::copysign(period / 2, x[i]) : -x[i];
    images.push_back(image);
    // A frequency changes its sign together with its phase.
    for (std::size_t k = 0; period == 0 && k < x.size(); ++k) {
      if (fit.parameter(k).period > 0) images.emplace_back(image)[k] = -x[k];
    }
  }
  return images;
}

}  // namespace

Vector with_usual_signs(HintedFit& fit, Vector x, const Vector& start) {
  const auto oddity = [&](const Vector& point) {
    int count = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const ravine_fit_parameter& parameter = fit.parameter(i);
      const bool is_usual = (point[i] < 0) == (parameter.has_start != 0 && start[i] < 0);
      if (!is_usual && parameter.period == 0) count += parameter.is_linear != 0 ? 1 : 2;
    }
    return count;
  };
  if (oddity(x) == 0) return x;
  const double level = project(fit, x).objective;
  for (bool changed = true; changed;) {
    changed = false;
    for (Vector& image : mirror_images(fit, x)) {
      if (image != fit.problem().clamp(image)) continue;
      Guess solved = project(fit, std::move(image));
      const bool is_same = std::abs(solved.objective - level) <= same_curve * level ||
                           fit.is_exact(solved.objective);
      changed = is_same && oddity(solved.x) < oddity(x);
      if (!changed) continue;
      x = std::move(solved.x);
      break;
    }
  }
  return x;
}

}  // namespace ravine
