#include "embedding/conduct.hpp"

#include <utility>

#include "embedding/search.hpp"
#include "folder/chronicle.hpp"
#include "folder/keeper.hpp"
#include "folder/outline.hpp"
#include "workers/cluster.hpp"
#include "workers/dispatcher.hpp"

namespace ravine::host {
namespace {

/// A run's state, which the model can ask whether to give up for as long as it lives.
class ActiveRun : public RunState {
 public:
  ActiveRun(Setting& setting, const Observer& watcher)
      : RunState(setting.file, watcher, setting.messages, setting.request.cancelled),
        setting_(setting) {
    setting.services.stopping = [this] { return is_ending(); };
  }
  ~ActiveRun() {
    setting_.services.stopping = [] { return true; };
    setting_.request.cancelled = false;
  }

 private:
  Setting& setting_;
};

/// Null where the run's own thread does the work.
std::unique_ptr<Crew> crew_for(Setting& setting, Cluster* cluster) {
  const RunFile& file = setting.file;
  const ravine_problem& model = setting.problem->model();
  if (cluster != nullptr) {
    std::unique_ptr<Crew> ranks = cluster->crew(model, setting.request.cancelled);
    if (!ranks)
      setting.messages.warn(
          "`workers: mpi`, but there is only one rank; start it with `mpirun -n K ravine ...`");
    return ranks;
  }
  if (file.workers == 1 && !file.isolate) return nullptr;
  if ((model.flags & RAVINE_CONCURRENT) != 0 && !file.isolate)
    return thread_crew(model, file.workers);
  return process_crew(model, file.workers, file.isolate_timeout, setting.messages);
}

std::unique_ptr<Evaluator> workers_for(Setting& setting, Cluster* cluster, RunState& run,
                                       Witness* witness) {
  const ravine_problem& model = setting.problem->model();
  std::unique_ptr<Crew> crew = crew_for(setting, cluster);
  if (!crew) return std::make_unique<SerialEvaluator>(model, witness);
  return std::make_unique<Dispatcher>(model, std::move(crew), run, witness);
}

}  // namespace

Result conduct(Setting& setting, Evaluator* stand_in) {
  std::optional<Cluster> cluster;
  if (setting.file.mpi && stand_in == nullptr && !cluster.emplace().is_steering()) {
    cluster->serve(setting.problem->model(), setting.services, setting.request.cancelled);
    Result none;
    none.is_steering = false;
    return none;
  }
  Observer observer = setting.request.observer;
  ActiveRun run(setting, observer);
  Keeper keeper(setting, run);
  std::optional<Chronicle> chronicle;
  if (Recorder* recorder = keeper.recorder())
    chronicle.emplace(*recorder, run, outline_of(setting), observer);
  const std::unique_ptr<Evaluator> workers =
      stand_in == nullptr
          ? workers_for(setting, cluster ? &*cluster : nullptr, run, keeper.recorder())
          : nullptr;
  Evaluator& whole = keeper.connect(workers ? *workers : *stand_in);
  if (cluster) cluster->announce(setting.services.run_folder);
  Result result = search(setting, run, whole);
  if (chronicle) chronicle->finish();
  keeper.finish(result);
  return result;
}

Result evaluate_start(Setting& setting) {
  const ravine_pipeline no_stages;
  setting.pipeline = &no_stages;
  setting.verify = nullptr;
  setting.file.budget = {1, infinity, {}};
  setting.file.workers = 1;
  ActiveRun run(setting, setting.request.observer);
  const std::unique_ptr<Evaluator> workers = workers_for(setting, nullptr, run, nullptr);
  Result result = search(setting, run, setting.problem->complete(*workers));
  result.warnings = setting.messages.finish();
  return result;
}

}  // namespace ravine::host
