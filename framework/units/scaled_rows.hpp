// The user's problem with each row divided by its unit, which is what the gate and the stages see.
#pragma once

#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"
#include "units/row_watch.hpp"

namespace ravine::host {

/// All that lies beneath it, the journal included, keeps the user's units.
class ScaledRows final : public Evaluator {
 public:
  ScaledRows(const Shape& stated, Evaluator& of_stated, RowWatch& watch, RunState& run);

  /// What becomes of the stated shape in the watch's present units.
  Shape scaled(Shape stated) const;

  /// Ends the run's search, in place of answering, once the watch has a revision.
  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  const ravine_problem* direct_model() const override;

  /// While the watch doubts the best point, the evaluations for its audit are kept from the stages.
  void hold_back_for_audit(bool is_needed);

 private:
  class Divider;

  /// Where a batch's answers wait in the user's units.
  struct Arrays {
    Vector objective;
    Vector constraints;
    Vector residuals;
    Vector weights;
    Vector residual_jacobian;
  };

  bool ends_for_revision();
  ravine_code evaluate_directly(const ravine_batch& point);
  ravine_batch stated_call(const ravine_batch& batch, Arrays& arrays) const;
  void take(const ravine_batch& stated, const ravine_batch& scaled);
  void divide_constraints(const ravine_batch& stated, const ravine_batch& scaled) const;
  void divide_equations(const ravine_batch& stated, const ravine_batch& scaled) const;

  detail::ShapeArrays stated_;
  Layout layout_;
  Evaluator& of_stated_;
  RowWatch& watch_;
  RunState& run_;
  ravine_problem direct_{};
  std::vector<Arrays> arrays_;
  std::vector<ravine_batch> calls_;
  std::int64_t held_back_ = 0;
};

}  // namespace ravine::host
