// A discrete variable's range, parted at a value.
#pragma once

#include "numerics/factorable/propagation.hpp"
#include "pseudo_costs.hpp"

namespace ravine::branching {

struct Split {
  /// `range` must hold two allowed values or more. Then neither part is empty.
  Split(const Problem& problem, std::size_t i, Interval range, double at) : variable(i) {
    at = range.nearest(at);
    const double edge = at < range.upper ? at : std::nextafter(at, -infinity);
    down = allowed_part(problem, i, {range.lower, edge});
    up = allowed_part(problem, i, {std::nextafter(edge, infinity), range.upper});
    fraction = (at - down.upper) / (up.lower - down.upper);
  }

  Interval part(Side side) const { return side == Side::down ? down : up; }
  Side nearer() const { return fraction < 0.5 ? Side::down : Side::up; }
  Side farther() const { return fraction < 0.5 ? Side::up : Side::down; }
  double distance(Side side) const { return side == Side::down ? fraction : 1 - fraction; }
  /// Whether the value is an allowed one, as nearly as a solver can say.
  bool is_met() const { return distance(nearer()) < 1e-6; }

  std::size_t variable;
  Interval down;
  Interval up;
  double fraction;  ///< Of the way from the allowed value below to the one above.
};

/// One for each discrete variable that has a choice left.
inline std::vector<Split> splits_at(const Problem& problem, const Box& box, const Vector& x) {
  std::vector<Split> splits;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (problem.is_discrete(i) && !box[i].is_point()) splits.emplace_back(problem, i, box[i], x[i]);
  }
  return splits;
}

}  // namespace ravine::branching
