#include "pipeline/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ravine/random.hpp>

#include "pipeline/incompatibility.hpp"
#include "pipeline/stage_run.hpp"

namespace ravine::host {
namespace {

bool is_noisy(const Gate& gate) { return (gate.problem().flags & RAVINE_NOISY) != 0; }

/// Moves the scope's best point to the front, adding it if it is not there.
void put_best_first(std::vector<Candidate>& candidates, const Scope& scope) {
  if (!scope.best.exists()) return;
  Candidate best{scope.gate->without_fixed(scope.best_x), scope.best.objective,
                 scope.best.violation};
  const auto same = std::find_if(candidates.begin(), candidates.end(),
                                 [&](const Candidate& c) { return c.x == best.x; });
  if (same != candidates.end()) {
    best.step = same->step;
    candidates.erase(same);
  }
  candidates.insert(candidates.begin(), std::move(best));
}

void apply_budget(const StageBudget& budget, std::int64_t whole, Scope& scope,
                  const RunState& run) {
  if (budget.evaluations > 0) scope.limit = budget.evaluations;
  if (budget.share == 0) return;
  if (whole != unlimited) {
    scope.limit =
        std::max<std::int64_t>(1, std::llround(budget.share * static_cast<double>(whole)));
    return;
  }
  double deadline = infinity;
  for (const Scope* s = &scope; s != nullptr; s = s->outer)
    deadline = std::min(deadline, s->deadline);
  scope.deadline = run.seconds() + budget.share * (deadline - run.seconds());
}

void forget_points(Tally& tally) {
  tally.seen = {};
  for (const auto& child : tally.children) forget_points(*child);
}

}  // namespace

Tally& Tally::child(const PlannedStage& planned) {
  for (const auto& known : children) {
    if (known->stage == &planned) return *known;
  }
  return *children.emplace_back(std::make_unique<Tally>(Tally{&planned}));
}

Ending Engine::run_pipeline(Pipeline pipeline, Scope& scope, std::vector<Candidate>& candidates,
                            const Lineage& lineage) {
  Gate& gate = *scope.gate;
  const ravine_problem& problem = gate.problem();
  if (candidates.empty())
    candidates.push_back({Vector(problem.start, problem.start + problem.variable_count)});

  Ending ending = converged("every variable is fixed");
  if (problem.variable_count == 0) {
    const OwnedBatch only(Layout(problem), 1);
    gate.evaluate(*only);
    put_best_first(candidates, scope);
  }
  const std::int64_t whole = scope.allowance();
  for (std::size_t i = 0; problem.variable_count > 0 && i < pipeline->stages.size(); ++i) {
    if (scope.stopped() != nullptr || ending.status == Status::unbounded) break;
    const bool is_users = &gate == users_gate && run.reporting == &gate && pipeline != verify_;
    if (i > 0 && is_users && run.best_point.proof.settles(run.best_point.best)) break;
    Lineage own = lineage;
    own.seed = mix_seed(lineage.seed, i);
    ending = run_stage(pipeline->stages[i], scope, whole, candidates, own);
  }
  return scope.stopped() != nullptr ? *scope.stopped() : ending;
}

Ending Engine::run_stage(const PlannedStage& stage, Scope& scope, std::int64_t whole,
                         std::vector<Candidate>& candidates, const Lineage& lineage) {
  Gate& gate = *scope.gate;
  const Manifest& manifest = *stage.manifest;
  if (!manifest.is_recipe() && !fits(manifest, gate.traits())) {
    std::string incompatibility =
        explain_incompatibility(manifest, gate.traits(), gate.shape(), planner.registry());
    complaints.add(stage.name, incompatibility);
    run.fail(std::move(incompatibility));
    return *run.root.stop;
  }
  Scope own{&scope, &gate};
  if (manifest.info.restates) {
    if (run.reporting == &gate) report_on(nullptr);
    for (Scope* s = &own; s != nullptr; s = s->outer) s->is_restated = true;
  }
  apply_budget(stage.budget, whole, own, run);
  Tally& tally = lineage.tally->child(stage);
  const StagePlace place{manifest.info.name, lineage.depth, ++stage_runs, lineage.parent_run,
                         &gate == users_gate};
  const Lineage within{&tally, lineage.seed, lineage.depth + 1, place.run, lineage.job};
  if (manifest.info.name == final_check) tally.findings = {};

  own.stage = place.own_problem ? place.name : scope.stage;
  run.current = &own;
  run.notify(run.observer.on_stage_start, place);
  Ending ending;
  bool has_kept = false;
  try {
    if (manifest.is_recipe()) {
      ending = run_pipeline(stage.children[0].pipeline, own, candidates, within);
      has_kept = true;
    } else {
      StageRun running(*this, stage, own, candidates, within, place);
      ending = running.execute();
      has_kept = !running.kept.empty();
      if (has_kept || own.best.exists()) candidates = std::move(running.kept);
    }
  } catch (...) {
    run.fail_by_exception();
  }
  if (const Ending* stop = own.stopped()) ending = *stop;
  run.notify(run.observer.on_stage_end, place, ending);
  run.current = &scope;

  const bool is_check = manifest.info.name == final_check && own.stopped() == nullptr;
  const std::optional<Candidate> answer =
      is_check && has_kept && !is_noisy(gate) ? std::optional(candidates[0]) : std::nullopt;
  if (!has_kept || !is_noisy(gate)) put_best_first(candidates, own);
  if (!is_noisy(gate)) put_best_first(candidates, scope);
  tally.ending = ending;
  tally.cost += own.spent;
  ++tally.runs;
  if (own.seen.beats(tally.seen)) tally.seen = own.seen;
  if (is_check && run.reporting == &gate)
    last_check_ = {own.best_x, ending, tally.findings, answer};
  return ending;
}

/// A stage's word holds only as far as the best point bears it out.
Ending Engine::judge(Ending ending, const Scope& scope) const {
  const Status status = ending.status;
  if (status == Status::failed || status == Status::interrupted || status == Status::target ||
      !scope.best.exists())
    return ending;
  // Under noise no single sample shows a root: only the stage, which saw many, can say.
  const bool is_vouched_for = is_noisy(*scope.gate) && status == Status::converged;
  const bool is_unsolved = !is_vouched_for &&
                           (scope.gate->problem().flags & RAVINE_EQUATIONS) != 0 &&
                           std::sqrt(scope.best.objective) > run.file.tolerance;
  if (scope.best.feasible && !is_unsolved)
    return status == Status::infeasible ? stalled(ending.message) : ending;
  // A child's parent needs to know that more budget might help; the user is told so in words.
  if (status == Status::budget && scope.outer != nullptr && run.reporting != scope.gate)
    return ending;
  const char* what =
      scope.best.feasible ? "the equations were not solved" : "no feasible point was found";
  return {Status::infeasible,
          status == Status::budget ? fmt::format("{} before {}", what, ending.message) : what};
}

Ending Engine::conclude(Ending ending, bool verify, Scope& scope,
                        std::vector<Candidate>& candidates, const Lineage& lineage) {
  if (scope.is_restated) return ending;
  ending = judge(std::move(ending), scope);
  const bool is_claim = ending.status == Status::converged || ending.status == Status::stalled;
  if (!is_claim || !scope.best.exists() || scope.gate->problem().variable_count == 0) return ending;

  const bool is_reported = run.reporting == scope.gate;
  const bool is_checked = is_reported && last_check_ && last_check_->x == scope.best_x;
  // A check that the pipeline itself made of the run's answer counts, even if none was asked for.
  if ((!verify || verify_ == nullptr) && !(is_checked && scope.outer == nullptr)) return ending;
  if (is_checked) {
    ending = last_check_->ending;
  } else {
    Lineage own = lineage;
    own.seed = mix_seed(lineage.seed, ~std::uint64_t{0});
    last_check_.reset();
    ending = run_pipeline(verify_, scope, candidates, own);
  }
  if (is_reported && last_check_) {
    findings = last_check_->findings;
    const bool is_last_word = scope.outer == nullptr || run.root.is_restated;
    if (is_last_word && last_check_->answer && scope.best_x == run.best_point.x)
      adopt(*last_check_->answer, scope);
  }
  return ending.status == Status::infeasible ? ending : judge(std::move(ending), scope);
}

/// The lowest point that was seen may owe its last digits to the tolerance. The final check's
/// answer meets the constraints more closely, and so takes its place though it is a hair higher.
void Engine::adopt(const Candidate& answer, Scope& scope) {
  Gate& gate = *scope.gate;
  if (gate.with_fixed(answer.x) == run.best_point.x || scope.stopped() != nullptr) return;
  BestPoint lowest = run.best_point;
  run.best_point.best = {};
  Scope own{nullptr, &gate, scope.allowance()};
  own.stage = final_check;
  run.current = &own;
  OwnedBatch batch(Layout(gate.problem()), 1);
  std::copy(answer.x.begin(), answer.x.end(), batch.x(0).begin());
  gate.evaluate(*batch);
  run.current = &scope;
  RunState::charge(scope, own.spent);

  BestPoint& adopted = run.best_point;
  if (!adopted.best.feasible) {
    adopted = std::move(lowest);
    return;
  }
  // The history ends where it first did as well as the answer.
  adopted.history = std::move(lowest.history);
  const auto as_good =
      std::find_if(adopted.history.begin(), adopted.history.end(), [&](const Improvement& entry) {
        return adopted.signed_value(entry.objective) <= adopted.best.stated_objective;
      });
  if (as_good == adopted.history.end()) return;
  as_good->objective = adopted.signed_value(adopted.best.stated_objective);
  adopted.history.erase(as_good + 1, adopted.history.end());
}

void Engine::rehearse(Pipeline pipeline, Scope& scope, const Lineage& lineage) {
  const ravine_problem& problem = scope.gate->problem();
  for (const PlannedStage& stage : pipeline->stages) {
    if (problem.variable_count == 0) return;
    const Manifest& manifest = *stage.manifest;
    if (manifest.rehearse && stage.plugin != nullptr) {
      Scope own{nullptr, scope.gate, run.root.limit};
      own.end(Status::budget, "a rehearsal");
      Scope* const outer = std::exchange(run.current, &own);
      const std::vector<Candidate> start{
          {Vector(problem.start, problem.start + problem.variable_count)}};
      StageRun(*this, stage, own, start, lineage, {manifest.info.name}).execute();
      run.current = outer;
    }
    // A method's children work on the same problem, unless it says otherwise.
    for (const PlannedStage::Child& child : stage.children) {
      const Option* option = child.option;
      const bool is_same =
          option == nullptr ||
          (!option->info.line && (option->adds | option->removes | option->may_add) == 0);
      if (manifest.info.kind != "transform" && is_same) rehearse(child.pipeline, scope, lineage);
    }
  }
}

void Engine::begin_pass(Gate& gate) {
  const Scope& old = run.root;
  run.root = {.gate = &gate,
              .limit = old.limit,
              .reserve = old.reserve,
              .spent = old.spent,
              .deadline = old.deadline};
  users_gate = &gate;
  forget_points(tallies);
  units_ = {};
  units_by_name_.clear();
  report_on(&gate);
}

void Engine::use_units(const RowUnits& units) {
  units_ = units;
  units_by_name_.clear();
  for (std::size_t j = 0; j < units.constraints.size(); ++j)
    units_by_name_.emplace(users_gate->whole_shape().constraints[j].name, units.constraints[j]);
  run.best_point.units = reported_units();
}

double Engine::unit_of(std::string_view constraint) const {
  // As `worst-case` names them: "ripple at f = 2".
  for (std::size_t end = constraint.size(); end != std::string_view::npos && end > 0;
       end = constraint.rfind(' ', end - 1)) {
    const auto found = units_by_name_.find(constraint.substr(0, end));
    if (found != units_by_name_.end()) return found->second;
  }
  return 1;
}

RowUnits Engine::reported_units() const {
  if (run.reporting == users_gate) return units_;
  RowUnits units;
  if (units_.constraints.empty()) return units;
  for (const Constraint& constraint : run.best_point.shape.constraints)
    units.constraints.push_back(unit_of(constraint.name));
  return units;
}

void Engine::report_on(const Gate* gate) {
  run.reporting = gate;
  Shape shape = gate != nullptr ? gate->whole_shape() : run.best_point.shape;
  run.best_point = {};
  run.best_point.shape = std::move(shape);
  run.best_point.units = reported_units();
  for (Scope* s = run.current; s != nullptr; s = s->outer) s->seen = {};
  last_check_.reset();
  findings = {};
}

}  // namespace ravine::host
