// What stands between the gate and the model: formulas over outputs, the journal, the workers.
#pragma once

#include <ravine/plugin.h>

#include <cstddef>
#include <span>

namespace ravine::host {

class Receiver {
 public:
  /// The next `count` points of batch number `batch` have their answers. Points are handed over
  /// in order, whichever was done first. False means that the rest are no longer wanted.
  virtual bool receive(std::size_t batch, std::size_t count) = 0;

 protected:
  ~Receiver() = default;
};

class Evaluator {
 public:
  virtual ~Evaluator() = default;
  /// Calls `receiver` on the calling thread. RAVINE_STOP if it, or the model, gave up early.
  /// Whatever it returns, nothing is still writing to the batches.
  virtual ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) = 0;
  /// The model, if to evaluate one point is to call it and nothing more.
  virtual const ravine_problem* direct_model() const { return nullptr; }
};

/// Is told of each call of the model as soon as it has ended, in any order, on the run's thread.
class CallListener {
 public:
  virtual void call_ended(const ravine_batch& call) = 0;

 protected:
  ~CallListener() = default;
};

}  // namespace ravine::host
