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
