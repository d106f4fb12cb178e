#include "ravine/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "embedding/execute_run.hpp"
#include "evaluation/traps.hpp"
#include "folder/run_folder.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine {
namespace {

using namespace host;

/// For each run, where every method is tried and the run file sets no budget.
constexpr std::int64_t sample_budget = 20'000;
constexpr std::size_t default_seeds = 5;

/// A stage that restates the problem has an objective of its own, so it cannot be ranked.
std::vector<std::string> methods_that_fit(Request& request, Registry& registry) {
  std::vector<std::string> names;
  for (const Manifest* manifest : registry.all()) {
    const PluginInfo& info = manifest->info;
    if (info.kind != "method" || info.restates || info.name == final_check) continue;
    request.pipeline = info.name;
    try {
      const PreparedRun trial(request, true);
      names.push_back(info.name);
    } catch (const InputError&) {
      continue;  // It does not fit, or cannot do without an option.
    }
  }
  return names;
}

std::int64_t iterations_of(const std::vector<StageResult>& stages) {
  std::int64_t sum = 0;
  for (const StageResult& stage : stages) {
    if (stage.name != final_check)
      sum += stage.iterations > 0 ? stage.iterations : iterations_of(stage.stages);
  }
  return sum;
}

ComparedRun run_once(Request& request, std::uint64_t seed) {
  request.settings.back() = {"seed", std::to_string(seed)};
  PreparedRun prepared(request, true);
  // An outside program's run is kept by default only if it has a run file to be named after.
  const std::filesystem::path file = std::exchange(request.file, {});
  Result result;
  try {
    result = execute_run(prepared);
  } catch (const InputError& error) {
    result.message = error.what();  // A refusal that only running the stage could show.
  }
  request.file = file;
  return {seed,
          result.status,
          result.message,
          result.objective,
          result.feasible,
          iterations_of(result.stages),
          result.evaluations.cost(),
          result.seconds,
          std::move(result.history)};
}

bool has_answer(const ComparedRun& run) { return run.feasible && exit_code(run.status) == 0; }

/// Of an even number, the better of the two in the middle, so that it is some run's own.
template <class Measure>
double median(const std::vector<ComparedRun>& runs, const Measure& measure) {
  Vector values;
  for (const ComparedRun& run : runs)
    values.push_back(static_cast<double>(std::invoke(measure, run)));
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2];
}

double best_found(const Comparison& comparison) {
  double best = not_a_number;
  for (const Contender& contender : comparison.contenders) {
    for (const ComparedRun& run : contender.runs) {
      if (!has_answer(run)) continue;
      best = comparison.maximize ? std::fmax(best, run.objective) : std::fmin(best, run.objective);
    }
  }
  return best;
}

void score(Contender& contender, const Comparison& comparison) {
  const double sign = comparison.maximize ? -1 : 1;
  const auto error = [&](double objective) {
    return std::isnan(comparison.optimum) ? infinity
                                          : std::max(0.0, sign * (objective - comparison.optimum));
  };
  for (ComparedRun& run : contender.runs) {
    if (run.feasible) run.error = error(run.objective);
    run.success = has_answer(run) && run.error <= comparison.tolerance;
    if (!run.success) continue;
    ++contender.successes;
    const auto reached = std::find_if(run.history.begin(), run.history.end(), [&](const auto& at) {
      return error(at.objective) <= comparison.tolerance;
    });
    run.cost_to_reach =
        static_cast<double>(reached != run.history.end() ? reached->cost : run.cost);
  }
  const std::vector<ComparedRun>& runs = contender.runs;
  contender.objective = sign * median(runs, [&](const ComparedRun& run) {
                          return run.feasible ? sign * run.objective : infinity;
                        });
  contender.error = median(runs, &ComparedRun::error);
  contender.iterations = median(runs, &ComparedRun::iterations);
  contender.cost = median(runs, &ComparedRun::cost);
  contender.cost_to_reach = median(runs, &ComparedRun::cost_to_reach);
  contender.seconds = median(runs, &ComparedRun::seconds);
}

void rank(Comparison& comparison, std::optional<double> optimum, double tolerance) {
  std::vector<Contender>& contenders = comparison.contenders;
  std::erase_if(contenders, [](const Contender& c) { return c.runs.empty(); });
  comparison.is_optimum_given = optimum.has_value();
  comparison.optimum = optimum.value_or(best_found(comparison));
  comparison.tolerance = tolerance * std::fmax(1, std::abs(comparison.optimum));
  for (Contender& contender : contenders) score(contender, comparison);
  const auto standing = [](const Contender& c) {
    return std::tuple(-static_cast<double>(c.successes) / static_cast<double>(c.runs.size()),
                      c.cost_to_reach, c.error);
  };
  std::stable_sort(contenders.begin(), contenders.end(),
                   [&](const auto& a, const auto& b) { return standing(a) < standing(b); });
}

}  // namespace

Comparer::Comparer(ComparisonPlan plan)
    : plan_(std::move(plan)), request_(std::make_unique<Request>()) {
  request_->file = plan_.file;
  request_->folder = request_->file.parent_path();
  request_->plugin_path = plan_.plugin_path;
  request_->observer.on_iteration = [](const Iteration&) {};  // So that they are counted.
}

Comparer::~Comparer() = default;

void Comparer::cancel() noexcept {
  cancelled_ = true;
  request_->cancelled = true;
}

Comparison Comparer::run() {
  const host::HeldTraps held;
  Request& request = *request_;
  request.settings = plan_.settings;
  std::vector<std::string> pipelines = plan_.pipelines;
  for (const std::string& pipeline : pipelines) {
    request.pipeline = pipeline;
    const PreparedRun checked(request, true);
  }
  if (pipelines.empty()) request.pipeline.reset();
  PreparedRun first(request, true);
  const RunFile& file = first.file;
  const std::uint32_t flags = first.problem->shape().flags;
  const bool is_costly = (flags & RAVINE_COSTLY) != 0;
  if (file.mpi) refuse(plan_.file, "a comparison cannot use `workers: mpi`; set `--workers N`");

  Comparison comparison;
  comparison.name = file.name;
  comparison.maximize = (flags & RAVINE_MAXIMIZE) != 0;
  comparison.budget = file.budget.evaluations;
  if (pipelines.empty()) {
    if (is_costly)
      refuse(plan_.file, "the model is too costly to try every method on; name some by --pipeline");
    if (const Node budget = file.root["budget"];
        !budget || (budget.is_map() && !budget["evaluations"] && !budget["seconds"])) {
      comparison.budget = sample_budget;
      request.settings.emplace_back("budget.evaluations", std::to_string(sample_budget));
    }
    pipelines = methods_that_fit(request, first.registry);
    if (pipelines.empty())
      refuse(plan_.file, "no method fits this problem alone; name some pipelines by --pipeline");
  }

  const std::size_t seeds = plan_.seeds > 0 ? plan_.seeds : is_costly ? 1 : default_seeds;
  request.settings.emplace_back();  // For the seed.
  for (std::size_t p = 0; p < pipelines.size() && !cancelled_; ++p) {
    if (plan_.on_turn) plan_.on_turn(pipelines[p], p + 1, pipelines.size());
    request.pipeline = pipelines[p];
    Contender& contender = comparison.contenders.emplace_back(Contender{pipelines[p]});
    for (std::size_t k = 0; k < seeds && !cancelled_; ++k) {
      ComparedRun run = run_once(request, file.seed + k);
      if (run.status != Status::interrupted) contender.runs.push_back(std::move(run));
    }
  }
  comparison.interrupted = cancelled_.exchange(false);
  request.cancelled = false;
  rank(comparison, plan_.optimum ? plan_.optimum : file.budget.target, plan_.tolerance);
  return comparison;
}

}  // namespace ravine
