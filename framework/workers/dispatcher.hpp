// Spreads batches over a pool, and hands the answers back in order.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "evaluation/evaluator.hpp"
#include "workers/serial.hpp"
#include "workers/worker_pool.hpp"

namespace ravine::host {

class Dispatcher final : public Evaluator {
 public:
  /// `listener` may be null.
  Dispatcher(const ravine_problem& model, std::unique_ptr<WorkerPool> pool, RunState& run,
             CallListener* listener);

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  const ravine_problem* direct_model() const override {
    return pool_->shares_memory() ? here_.direct_model() : nullptr;
  }
  WorkerPool& pool() { return *pool_; }

 private:
  /// Points in a row of one batch, which go to one worker.
  struct Share {
    std::size_t batch = 0;
    std::size_t first = 0;
    std::size_t count = 0;
    double began = 0;
  };
  class Round;

  ravine_code evaluate_here(std::span<const ravine_batch> batches, std::size_t points,
                            Receiver& receiver);
  std::size_t share_size(std::size_t points) const;
  void measure(double seconds, std::size_t points);

  Layout layout_;
  std::unique_ptr<WorkerPool> pool_;
  RunState& run_;
  CallListener* listener_;
  SerialEvaluator here_;
  double seconds_per_point_;  ///< A running mean; infinite until it is known.
  unsigned rounds_here_ = 0;
};

}  // namespace ravine::host
