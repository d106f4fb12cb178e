// Sequential unconstrained minimisation, after Fiacco and McCormick: a child pipeline minimises a
// merit function, the function is made stiffer, and the child goes on from where it was.
//
// The rounds end when the point is feasible and the gap Σ|λⱼgⱼ|, which estimates the error of the
// objective, is small. Four things are added to the textbook's loop:
// - The objective and each constraint are measured in their own magnitudes, F and Gⱼ.
// - A round starts from the extrapolation of the last two minima, if that is lower.
// - A round in which the child runs away is repeated with a stiffer function.
// - Newton steps remove the last trace of violation, which would take a weight beyond rounding.
#pragma once

#include <optional>
#include <ravine/stage.hpp>

#include "numerics/reformulation/merit.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

/// What tells one sequence from another.
class PenaltyRule : public Merit {
 public:
  explicit PenaltyRule(const Problem& constrained) : problem(constrained) {}

  /// Sets up the first round, from the first point. `stiffness` and `sizes` are set.
  virtual void begin(const Point& /*start*/) {}
  /// Sets up the next round, from the minimum of this one. Returns the expected ratio of the next
  /// move to the last; 0 if there is no telling.
  virtual double advance(const Point& minimum) = 0;
  /// The weight, as the method's own formula has it.
  virtual double weight() const { return stiffness; }
  /// Whether the merit function is finite only strictly inside the inequalities.
  virtual bool is_interior() const { return false; }

  /// r F / Gⱼ²: the weight of ½gⱼ² in the problem's own units.
  double quadratic_weight(std::size_t j) const {
    return stiffness * (sizes.objective / sizes.constraints[j]) / sizes.constraints[j];
  }

  const Problem& problem;
  double stiffness = 1;  ///< r. It rises as the merit function closes in on the problem.
  Magnitudes sizes;
};

/// Runs the sequence. The stage has the options `pipeline`, `tolerance`, `scale` and `iterations`.
Ending minimize_in_sequence(Stage& stage, PenaltyRule& rule);

}  // namespace ravine
