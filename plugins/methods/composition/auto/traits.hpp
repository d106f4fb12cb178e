// All that `auto` knows of a problem. Names and formulas are not among it.
#pragma once

#include <ravine/stage.hpp>
#include <ravine/value.hpp>

namespace ravine {

class Traits {
 public:
  explicit Traits(const Stage& stage);

  /// Whether all the plugins and recipes of a pipeline are there to be used.
  bool installed(const Value& pipeline) const;
  const Stage& stage() const { return stage_; }
  bool constrained() const { return inequalities + equalities > 0; }

  std::size_t variables = 0;
  std::size_t discrete = 0;  ///< How many of them are integers or catalogue values.
  std::size_t inequalities = 0;
  std::size_t equalities = 0;
  std::size_t residuals = 0;
  /// Of the Jacobians and the Hessian together, counting in full those that have no pattern.
  double entries = 0;
  bool sparse = false;  ///< Large, with patterns that are mostly empty.
  bool hessian_pattern = false;
  bool residual_pattern = false;
  bool linear = false;
  bool convex = false;  ///< So that a local minimum is the global one.
  bool bounds = false;  ///< Some bound is finite.
  bool box = false;     ///< All are.
  bool exact_gradients = false;
  bool exact_hessians = false;
  bool equations = false;
  bool fit = false;
  bool noisy = false;
  bool costly = false;
  bool target = false;

 private:
  const Stage& stage_;
};

}  // namespace ravine
