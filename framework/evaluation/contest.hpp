// Which of the points that pass a gate are the best: of each scope, and of the whole run.
#pragma once

#include <ravine/shape.hpp>

#include "evaluation/run_state.hpp"

namespace ravine::host {

class Contest {
 public:
  /// `whole` is the problem of `gate`, with its fixed variables.
  Contest(RunState& run, const Gate& gate, const detail::ShapeArrays& whole)
      : run_(run), gate_(&gate), whole_(whole.raw()), structure_(whole.shape().structure) {}

  /// Offers point `p`, whose values are good, to `scope`, those around it, and the run's best
  /// point. Returns whether it is the best that this gate has seen.
  bool enter(Scope& scope, const ravine_batch& batch, std::size_t p) {
    // Most points are higher than a feasible one that the stage which asked for them has seen.
    if (scope.gate == gate_ && scope.best.feasible && batch.objective[p] >= scope.best.objective)
      return false;
    return enter_contender(scope, batch, p);
  }

 private:
  bool enter_contender(Scope& scope, const ravine_batch& batch, std::size_t p);
  void improve_scopes(Scope& scope, const Standing& standing, const double* x);
  void improve_result(Scope& scope, Standing standing, const ravine_batch& batch, std::size_t p);
  bool has_run_away(const double* x) const;

  RunState& run_;
  const Gate* gate_;
  const ravine_problem& whole_;
  const Structure& structure_;
  Standing best_;
  double first_size_ = 0;  ///< Of the first objective that was not zero.
};

/// Whether a relaxable variable of `x` lies between its allowed values.
bool is_fractional(const ravine_problem& whole, const Structure& structure, const double* x);

}  // namespace ravine::host
