// The best feasible point so far, and the value that another must beat.
#pragma once

#include "formulation.hpp"

namespace ravine::branching {

class BestChoice {
 public:
  BestChoice(const Formulation& formulation, double relative_gap)
      : formulation_(formulation), relative_gap_(relative_gap) {}

  /// Takes the point, whose discrete variables must have allowed values, if it is better.
  void offer(const Point& point);

  bool exists() const { return point_.feasible; }
  const Point& point() const { return point_; }
  /// The least gain that counts.
  double gap() const { return gap_; }
  /// Whatever cannot come below this is pruned.
  double cutoff() const { return exists() ? point_.objective - gap_ : infinity; }
  /// How many points have come below the cutoff.
  std::int64_t improvements() const { return improvements_; }

 private:
  double size_of_objective() const;
  double least_step_of_objective() const;

  const Formulation& formulation_;
  double relative_gap_;
  Point point_;
  double gap_ = 0;
  std::int64_t improvements_ = 0;
};

}  // namespace ravine::branching
