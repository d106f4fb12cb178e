// The designs that a sweep has ended on, less those that another beats in every criterion.
#pragma once

#include <ravine/value.hpp>

#include "numerics/reformulation/criteria.hpp"

namespace ravine::fronts {

class Trace {
 public:
  /// `shortfalls` put the criteria on a common scale, on which lower is better.
  Trace(const Problem& problem, std::vector<Score> shortfalls)
      : problem_(problem), shortfalls_(std::move(shortfalls)) {}

  /// Takes a feasible point that none of its own dominates, and drops those that it dominates.
  void offer(const Point& point);
  std::size_t size() const { return points_.size(); }
  /// Its point with the lowest value of `fold`. It must not be empty.
  const Point& best_for(const Fold& fold) const;
  /// A row for each point, from the best in the first criterion: `x`, `criteria` and `margins`.
  Value table() const;

 private:
  bool covers(const Point& a, const Point& b) const;

  const Problem& problem_;
  std::vector<Score> shortfalls_;
  std::vector<Point> points_;
};

}  // namespace ravine::fronts
