#include "trace.hpp"

#include <algorithm>

namespace ravine::fronts {

bool Trace::covers(const Point& a, const Point& b) const {
  constexpr double search_error = 1e-6;  // A lead as small as this does not earn b a place.
  for (std::size_t k = 0; k < shortfalls_.size(); ++k) {
    const Score& shortfall = shortfalls_[k];
    if (shortfall.of(a.outputs[k]) > shortfall.of(b.outputs[k]) + search_error) return false;
  }
  return true;
}

void Trace::offer(const Point& point) {
  const auto covers_it = [&](const Point& known) { return covers(known, point); };
  if (!point.feasible || std::any_of(points_.begin(), points_.end(), covers_it)) return;
  std::erase_if(points_, [&](const Point& known) { return covers(point, known); });
  const auto later = std::find_if(points_.begin(), points_.end(), [&](const Point& known) {
    return shortfalls_[0].of(known.outputs[0]) > shortfalls_[0].of(point.outputs[0]);
  });
  points_.insert(later, point);
}

const Point& Trace::best_for(const Fold& fold) const {
  Vector slopes(problem_.output_count());
  return *std::min_element(points_.begin(), points_.end(), [&](const Point& a, const Point& b) {
    return fold(a.outputs, slopes) < fold(b.outputs, slopes);
  });
}

Value Trace::table() const {
  Value rows = Value::list();
  for (const Point& point : points_) {
    Value x;
    Value criteria;
    for (std::size_t i = 0; i < problem_.size(); ++i) x.set(problem_.name(i), point.x[i]);
    for (std::size_t k = 0; k < shortfalls_.size(); ++k) {
      criteria.set(problem_.raw()->output_names[k], point.outputs[k]);
    }
    Value margins = Value::map();
    for (std::size_t j = 0; j < point.constraints.size(); ++j) {
      const double value = point.constraints[j];
      margins.set(problem_.raw()->constraint_names[j],
                  0 - (problem_.is_equality(j) ? std::abs(value) : value));
    }
    rows.add(Value::map({{"x", x}, {"criteria", criteria}, {"margins", margins}}));
  }
  return rows;
}

}  // namespace ravine::fronts
