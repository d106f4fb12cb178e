#include "embedding/execute_run.hpp"

#include <utility>

#include "embedding/search.hpp"
#include "folder/iteration_log.hpp"
#include "folder/outline.hpp"
#include "folder/run_store.hpp"
#include "workers/cluster.hpp"
#include "workers/dispatcher.hpp"

namespace ravine::host {
namespace {

/// A run's state, which the model can ask whether to give up for as long as it lives.
class ActiveRun : public RunState {
 public:
  ActiveRun(PreparedRun& prepared, const Observer& watcher)
      : RunState(prepared.file, watcher, prepared.messages, prepared.request.cancelled),
        prepared_(prepared) {
    count_preparation(prepared.begun);
    prepared.services.stopping = [this] { return is_ending(); };
  }
  ~ActiveRun() {
    prepared_.services.stopping = [] { return true; };
    prepared_.request.cancelled = false;
  }

 private:
  PreparedRun& prepared_;
};

/// Null where the run's own thread does the work.
std::unique_ptr<WorkerPool> pool_for(PreparedRun& prepared, Cluster* cluster, RunState& run) {
  const RunFile& file = prepared.file;
  const ravine_problem& model = prepared.called_model();
  if (cluster != nullptr) {
    std::unique_ptr<WorkerPool> ranks =
        cluster->pool(model, prepared.request.cancelled, prepared.messages);
    if (!ranks)
      prepared.messages.warn(
          "`workers: mpi`, but there is only one rank; start it with `mpirun -n K ravine ...`");
    return ranks;
  }
  if (file.workers == 1 && !file.isolate) return nullptr;
  if ((model.flags & RAVINE_CONCURRENT) != 0 && !file.isolate)
    return thread_pool(model, file.workers);
  return process_pool(model, prepared.request.model.has_value(), run);
}

class Workers {
 public:
  Workers(PreparedRun& prepared, Cluster* cluster, RunState& run, CallListener* listener)
      : serial_(prepared.called_model(), listener) {
    if (std::unique_ptr<WorkerPool> pool = pool_for(prepared, cluster, run))
      dispatcher_.emplace(prepared.called_model(), std::move(pool), run, listener);
  }

  Evaluator& evaluator() { return dispatcher_ ? static_cast<Evaluator&>(*dispatcher_) : serial_; }
  void finish() {
    if (dispatcher_) dispatcher_->pool().finish();
  }

 private:
  SerialEvaluator serial_;
  std::optional<Dispatcher> dispatcher_;
};

}  // namespace

Result execute_run(PreparedRun& prepared, Evaluator* stand_in) {
  prepared.request.settled = &prepared.problem->shape();
  std::optional<Cluster> cluster;
  if (prepared.file.mpi && stand_in == nullptr && !cluster.emplace().is_steering()) {
    cluster->serve(prepared.called_model(), prepared.services, prepared.request.cancelled);
    Result none;
    none.is_steering = false;
    return none;
  }
  Observer observer = prepared.request.observer;
  ActiveRun run(prepared, observer);
  RunStore store(prepared, run, search);
  std::optional<IterationLog> iteration_log;
  if (Recorder* recorder = store.recorder())
    iteration_log.emplace(*recorder, run, outline_of(prepared), observer);
  std::optional<Workers> workers;
  if (stand_in == nullptr)
    workers.emplace(prepared, cluster ? &*cluster : nullptr, run, store.recorder());
  Evaluator& whole = store.connect(workers ? workers->evaluator() : *stand_in);
  if (cluster) cluster->announce(prepared.services.run_folder);
  Result result = search(prepared, run, whole);
  if (workers) workers->finish();
  if (iteration_log) iteration_log->finish();
  store.finish(result);
  return result;
}

Result evaluate_start(PreparedRun& prepared) {
  const ravine_pipeline no_stages;
  prepared.pipeline = &no_stages;
  prepared.verify = nullptr;
  prepared.file.budget = {1, infinity, {}};
  prepared.file.workers = 1;
  ActiveRun run(prepared, prepared.request.observer);
  Workers workers(prepared, nullptr, run, nullptr);
  Result result = search(prepared, run, prepared.problem->complete(workers.evaluator()));
  workers.finish();
  result.warnings = prepared.messages.finish();
  return result;
}

}  // namespace ravine::host
