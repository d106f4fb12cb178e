// Calls the model on the run's own thread.
#pragma once

#include <algorithm>

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"

namespace ravine::host {

/// How many points go into one call of the model. Between calls the run can stop.
inline std::size_t points_per_call(const ravine_problem& model) {
  if ((model.flags & RAVINE_BATCHED) == 0) return 1;
  constexpr std::size_t numbers_per_call = 1'000'000;
  const Layout layout(model);
  return std::clamp<std::size_t>(numbers_per_call / (layout.n + layout.value_count()), 1, 256);
}

class SerialEvaluator final : public Evaluator {
 public:
  explicit SerialEvaluator(const ravine_problem& model, CallListener* listener = nullptr)
      : model_(model), listener_(listener), layout_(model), step_(points_per_call(model)) {}

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override {
    for (std::size_t b = 0; b < batches.size(); ++b) {
      const ravine_batch& batch = batches[b];
      for (std::size_t first = 0; first < batch.count; first += step_) {
        const std::size_t count = std::min(step_, batch.count - first);
        const ravine_code code =
            count == batch.count ? call(batch) : call(slice(batch, layout_, first, count));
        if (code != RAVINE_OK) return code;
        if (!receiver.receive(b, count)) return RAVINE_STOP;
      }
    }
    return RAVINE_OK;
  }

  const ravine_problem* direct_model() const override {
    return listener_ == nullptr ? &model_ : nullptr;
  }

 private:
  ravine_code call(const ravine_batch& batch) const {
    const ravine_code code = model_.evaluate(&model_, &batch);
    if (listener_ != nullptr && code == RAVINE_OK) listener_->call_ended(batch);
    return code;
  }

  const ravine_problem& model_;
  CallListener* listener_;
  Layout layout_;
  std::size_t step_;
};

}  // namespace ravine::host
