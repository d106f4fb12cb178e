// The best point that a stage's children have found so far, and what to say of it at the end.
#pragma once

#include <ravine/stage.hpp>
#include <string>

namespace ravine {

/// The ordering of points, for candidates: feasible ones by objective, then the others by
/// violation, then those whose value is not known.
bool beats(const Candidate& a, const Candidate& b, double feasibility);

/// Whether `a` beats `b` by more than the share `margin` of b's objective, or of its violation.
/// An objective near 0 counts as that share of `height`, which is its size away from a minimum.
bool clearly_better(const Candidate& a, const Candidate& b, double feasibility, double margin,
                    double height = 1);

/// Whether the problem is a system of equations that `c` solves, so that no better point is needed.
bool is_root(const Problem& problem, const Candidate& c);

/// Caps a child's cost at the stage's option `effort` times n + 1, if that is given.
void limit_effort(const Stage& stage, Job& job);

class Incumbent {
 public:
  /// Begins with the stage's first candidate. A gain below the share `margin` is no progress.
  Incumbent(const Stage& stage, double margin);

  /// Takes a child's best point if it is better, and leaves it to the next stage.
  /// Returns whether that was progress. `height` is as for `clearly_better`.
  bool consider(const Outcome& outcome, double height = 1);

  const Candidate& best() const { return best_; }
  /// `converged`, unless every child that came as low as the best point ended in another way.
  Ending ending(std::string why) const;

 private:
  const Stage& stage_;
  double margin_;
  Candidate best_;
  bool converged_ = true;
};

}  // namespace ravine
