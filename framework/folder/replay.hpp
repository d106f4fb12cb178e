// Resume is replay: the run begins again, and what the journal holds is answered from it.
#pragma once

#include <vector>

#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"
#include "folder/journal.hpp"

namespace ravine::host {

/// Answers from past calls where it can, and passes the other points on to the workers.
class Replay final : public Evaluator {
 public:
  /// `own` holds this run's calls, and `reused` another run's, which `listener` is told of.
  /// Any of the three may be null.
  Replay(const ravine_problem& model, Evaluator& workers, PastCalls* own, PastCalls* reused,
         CallListener* listener, RunState& run)
      : layout_(model),
        workers_(workers),
        own_(own),
        reused_(reused),
        listener_(listener),
        run_(run) {}

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  /// The points that needed no call, but for the checks on whether the model still works.
  std::int64_t saved() const { return saved_; }

 private:
  class Merger;
  bool is_checking() const;
  bool recall(const ravine_batch& call);

  Layout layout_;
  Evaluator& workers_;
  PastCalls* own_;
  PastCalls* reused_;
  CallListener* listener_;
  RunState& run_;
  std::int64_t saved_ = 0;
  bool has_called_model_ = false;  ///< For the last point.
};

}  // namespace ravine::host
