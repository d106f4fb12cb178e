// A model as the host calls it: in the floating-point mode of the program that it belongs to, and
// with the sum of its residuals or criteria supplied if it leaves that out.
#pragma once

#include <atomic>

#include "evaluation/batch.hpp"
#include "evaluation/traps.hpp"

namespace ravine::host {

/// Marks the objectives and gradients of a batch, so that those which nobody writes show.
void mark_sums_unwritten(const ravine_problem& model, const ravine_batch& batch);
/// Supplies those that are still marked. Returns false if a gradient stays out, because the batch
/// lacks the rows or their Jacobian.
bool complete_sums(const ravine_problem& model, const ravine_batch& batch);

class CalledModel {
 public:
  /// `mode` is that of the program whose model this is.
  explicit CalledModel(const ravine_problem& model, const TrappingMode& mode = {});
  CalledModel(const CalledModel&) = delete;

  /// To evaluate, not to pass to an extension. It is the model itself if nothing need be done.
  const ravine_problem& problem() const { return is_plain_ ? model_ : front_; }

 private:
  struct Front : ravine_problem {
    CalledModel* owner;
  };

  ravine_code evaluate(const ravine_batch& batch);
  ravine_code call(const ravine_batch& batch) const;
  ravine_code call_with_jacobian(const ravine_batch& batch) const;

  const ravine_problem& model_;
  TrappingMode mode_;
  bool is_plain_;
  Front front_{};
  std::atomic<bool> leaves_gradients_ = false;
};

}  // namespace ravine::host
