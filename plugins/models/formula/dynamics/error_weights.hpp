// How large an error a step may make in each unknown, whatever the states' units are.
#pragma once

#include <span>

#include "dynamics/equations.hpp"

namespace ravine::formula {

/// An error is relative to the unknown's value, or to a share of its peak so far if that is more.
/// A state that starts at 0 has no peak yet, so its size is guessed. If the solution shows that a
/// guess was too large, the equations are solved again.
class ErrorWeights {
 public:
  /// `sizes` has the size of each variable, and `initial` each unknown's first value.
  ErrorWeights(const Equations& equations, int order, std::span<const double> sizes,
               std::span<const double> initial);

  void fill(std::span<const double> unknowns, std::span<double> weights) const;
  /// Takes the unknowns at the end of a step.
  void observe(std::span<const double> unknowns);
  /// No step can be more accurate than the rounding of its state's rate allows.
  void set_rounding(std::size_t state, double error) { rounding_[state] = error; }
  /// After a solution: true if it must be made again, with the smaller guesses that are now held.
  bool revise_guesses();

 private:
  const Equations& equations_;
  double tolerance_;
  Vector guesses_;       ///< For each state.
  Vector rounding_;      ///< For each state.
  Vector block_scales_;  ///< Of each block, for a state of size 1.
  Vector peaks_;         ///< For each unknown.
};

}  // namespace ravine::formula
