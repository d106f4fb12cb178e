#include "numerics/restarts/same_minimum.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/steps.hpp"

namespace ravine {

bool SameMinimum::same_place(const Candidate& a, const Candidate& b) const {
  constexpr double widest_range = 10;  // In magnitudes, as a box may be vast or missing.
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    const double range = std::min(problem_.upper()[i] - problem_.lower()[i],
                                  widest_range * magnitude(problem_, a.x, i));
    const double allowed = problem_.is_discrete(i) ? 0 : separation_ * range;
    if (!(std::abs(a.x[i] - b.x[i]) <= allowed)) return false;
  }
  return true;
}

bool SameMinimum::same_level(double a, double b, double margin) const {
  return std::abs(a - b) <= margin * (std::abs(b) + margin * height_);
}

void SameMinimum::note_start(double objective) {
  const double size = std::abs(objective);
  if (std::isnormal(size) && (height_ == 0 || size < height_)) height_ = size;
}

}  // namespace ravine
