#include "numerics/scaling/resolution.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {

Resolution::Resolution(const Stage& stage, const Point& start)
    : problem_(stage.problem()),
      tolerance_(std::max(stage.option("tolerance").number(), problem_.precision())),
      unit_(std::min(1.0, std::abs(start.objective))) {}

bool Resolution::is_negligible(double gain, const Point& here) const {
  const double least = (problem_.has_exact_gradients() ? 1e-12 : 1e-7) * unit_;
  return gain <= tolerance_ * std::max(std::abs(here.objective), least);
}

bool Resolution::may_be_noise(double gain, const Point& here) const {
  const double share = std::max({tolerance_, 1e-9, 100 * problem_.precision()});
  return gain <= share * std::max(std::abs(here.objective), 1e-5 * unit_);
}

bool Resolution::is_within(double share, View from, View to) const {
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double size = std::max(std::abs(from[i]), problem_.scale()[i]);
    if (!(std::abs(to[i] - from[i]) <= share * size)) return false;
  }
  return true;
}

bool Resolution::is_same(View from, View to) const {
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double size = std::max(std::abs(from[i]), epsilon * problem_.scale()[i]);
    if (!(std::abs(to[i] - from[i]) <= 2 * epsilon * size)) return false;
  }
  return true;
}

bool Resolution::sharpen() {
  if (!can_sharpen()) return false;
  central_ = true;
  return true;
}

double Resolution::shortest_step() const {
  if (problem_.has_exact_gradients()) return epsilon;
  return central_ ? 100 * problem_.precision() : std::sqrt(problem_.precision());
}

}  // namespace ravine
