#include "evaluation/seen_front.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {

SeenFront::SeenFront(const Shape& shape) : criteria_(shape.criteria), front_(criteria_) {
  for (const Constraint& constraint : shape.constraints)
    is_equality_.push_back(constraint.equality);
  offered_.failed = false;
  offered_.feasible = true;
}

bool SeenFront::holds(std::span<const double> constraints, const Vector& tolerances) const {
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    if ((is_equality_[j] ? std::abs(constraints[j]) : constraints[j]) > tolerances[j]) return false;
  }
  return true;
}

void SeenFront::offer(std::span<const double> x, std::span<const double> constraints,
                      std::span<const double> outputs, const Vector& tolerances) {
  if (!holds(constraints, tolerances)) return;
  offered_.x.assign(x.begin(), x.end());
  offered_.constraints.assign(constraints.begin(), constraints.end());
  offered_.outputs.assign(outputs.begin(), outputs.end());
  front_.offer(offered_);
}

void SeenFront::judge_again(const Vector& tolerances) {
  const auto is_feasible = [&](const Point& p) { return holds(p.constraints, tolerances); };
  if (std::ranges::all_of(front_.designs(), is_feasible)) return;
  const Front before = std::exchange(front_, Front(criteria_));
  for (const Point& design : before.designs()) {
    if (is_feasible(design)) front_.offer(design);
  }
}

std::vector<Point> SeenFront::designs(std::size_t most, const Point& answer) const {
  // Differences and the last steps of a descent leave designs that nobody could tell apart.
  constexpr double resolution = 1e-6;
  if (front_.empty()) return {};
  const FrontScale scale = front_.scale();
  const auto is_within = [&](const Point& a, const Point& b, double share) {
    const Vector first = front_.costs_of(a);
    const Vector second = front_.costs_of(b);
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (first[k] > second[k] + share * scale.range[k]) return false;
    }
    return true;
  };
  const bool has_answer =
      answer.feasible && std::ranges::none_of(front_.designs(), [&](const Point& design) {
        return is_within(design, answer, 0) && !is_within(answer, design, resolution);
      });

  Front few = front_;
  few.drop_repeats(resolution);
  few.thin(has_answer ? most - 1 : most);
  std::vector<Point> designs = few.designs();
  if (has_answer) {
    std::erase_if(designs,
                  [&](const Point& design) { return is_within(answer, design, resolution); });
    designs.push_back(answer);
  }
  std::ranges::sort(designs, {}, [&](const Point& design) { return front_.costs_of(design); });
  return designs;
}

}  // namespace ravine::host
