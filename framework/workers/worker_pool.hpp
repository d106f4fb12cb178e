// Workers of one kind: threads, processes or the ranks of a cluster job.
#pragma once

#include <ravine/plugin.h>

#include <chrono>
#include <memory>
#include <optional>

#include "evaluation/run_state.hpp"

namespace ravine::host {

class WorkerPool {
 public:
  struct Done {
    std::size_t worker;
    ravine_code code = RAVINE_OK;
    bool lost = false;                     ///< The worker died or hung, and has been replaced.
    std::optional<std::size_t> culprit{};  ///< The point of its call at which it did, if known.
  };

  virtual ~WorkerPool() = default;
  virtual std::size_t size() const = 0;
  /// Whether the run's own thread may call the model, where that is quicker.
  virtual bool shares_memory() const { return false; }

  /// Gives a call to an idle worker.
  virtual void start(std::size_t worker, const ravine_batch& call) = 0;
  /// A call that has ended, if one does within about `patience`.
  virtual std::optional<Done> wait(std::chrono::milliseconds patience) = 0;
  /// Asks a busy worker to give its call up. `wait` still reports the end.
  virtual void recall(std::size_t worker) = 0;
  /// After the last call, while warnings still get into the result.
  virtual void finish() {}
};

std::unique_ptr<WorkerPool> thread_pool(const ravine_problem& model, std::size_t size);
/// What a model prints must not get into a result on standard output, so it goes to standard error
/// unless the model `is_programs_own`.
std::unique_ptr<WorkerPool> process_pool(const ravine_problem& model, bool is_programs_own,
                                         RunState& run);

}  // namespace ravine::host
