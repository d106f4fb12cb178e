// A search is one pass through the pipeline and the final check. Where the units of the rows, or
// the scales of the variables, prove wrong, another pass follows from the point that showed it.
#include "embedding/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ravine/random.hpp>

#include "config/words.hpp"
#include "embedding/front_finding.hpp"
#include "embedding/result_of_run.hpp"
#include "evaluation/front_watch.hpp"
#include "evaluation/model_gate.hpp"
#include "pipeline/engine.hpp"
#include "units/audit.hpp"
#include "units/scaled_rows.hpp"
#include "units/variable_audit.hpp"

namespace ravine::host {
namespace {

/// A pass can find the size of a row to about twelve powers of ten.
constexpr int most_passes = 8;

void evaluate_once(const Candidate& point, Gate& gate) {
  OwnedBatch batch(Layout(gate.problem()), 1);
  std::copy(point.x.begin(), point.x.end(), batch.x(0).begin());
  gate.evaluate(*batch);
}

/// Under noise the best value seen is only the luckiest. The answer is the stages' own, measured
/// once more with an evaluation that was held back for it.
void measure_answer(const Candidate& answer, ModelGate& gate, RunState& run) {
  BestPoint luckiest = run.best_point;
  run.best_point.best = {};
  Scope last{nullptr, &gate, 1};
  run.current = &last;
  run.root.stop.reset();
  run.root.is_exhausted = false;
  evaluate_once(answer, gate);
  run.current = &run.root;
  run.best_point.history = luckiest.history;
  if (!run.best_point.best.exists() || run.best_point.best.feasible != luckiest.best.feasible)
    run.best_point = std::move(luckiest);
}

/// The last word on the status belongs to the best point.
Ending final_ending(Ending ending, const RunState& run, const ModelGate& gate) {
  const Standing& best = run.best_point.best;
  if (ending.status == Status::failed || ending.status == Status::interrupted) return ending;
  if (best.exists()) {
    if (best.feasible || ending.status == Status::infeasible) return ending;
    return {Status::infeasible, ending.status == Status::budget
                                    ? "no feasible point was found before " + ending.message
                                    : "no feasible point was found"};
  }
  if (run.counts.failed == 0 || run.counts.failed < run.counts.values) {
    return {Status::failed, "the search ended before it had a value: " + ending.message};
  }
  const std::string reason = gate.last_failure();
  return {Status::failed, fmt::format("the model gave no usable value in {}: {}",
                                      counted(run.counts.failed, "call"),
                                      reason.empty() ? "a number was not finite" : reason)};
}

class Search {
 public:
  Search(PreparedRun& prepared, RunState& run, Evaluator& whole)
      : prepared_(prepared),
        run_(run),
        shape_(prepared.problem->shape()),
        engine_(run, with_front(with_scaled_rows(whole)), prepared.planner, prepared.verify) {
    if (is_noisy() && run.root.limit != unlimited) {
      run.root.reserve = 1;
      --run.root.limit;
    }
  }

  Result run() {
    Ending ending = run_pass({}, prepared_.file.seed);
    if (has_wrong_scales(ending))
      ending = run_again({run_.best_point.x, units()}, prepared_.file.seed);
    for (int pass = 1; watch_ && ending.status != Status::failed; ++pass) {
      watch_->end_pass();
      rows_->hold_back_for_audit(false);
      std::optional<Revision> revision = watch_->revision() ? watch_->revision() : audit(ending);
      if (!revision) revision = return_to_reserve(ending);
      if (!revision) break;
      if (front_) front_->judge_again(revision->units);
      if (pass == most_passes || !can_go_on(ending)) {
        end_without(*revision, ending);
        break;
      }
      ending =
          run_again(*revision, mix_seed(prepared_.file.seed, static_cast<std::uint64_t>(pass)));
    }
    if (watch_) fall_back_on_reserve(ending);

    prepared_.request.thrown.pass_on();
    if (run_.escaped) std::rethrow_exception(run_.escaped);
    if (run_.counts.cost() == 0) engine_.complaints.raise();
    Result result =
        result_of_run(prepared_, engine_, final_ending(std::move(ending), run_, *gate_));
    if (front_) add_front(result, front_->seen(), engine_, shape_);
    return result;
  }

 private:
  /// A `tolerance` that the user gave is absolute, so then the rows stay as they are.
  Evaluator& with_scaled_rows(Evaluator& whole) {
    if (count_rows(shape_) == 0 || run_.file.has_tolerance) return whole;
    watch_.emplace(*prepared_.problem, shape_, run_,
                   [this] { engine_.use_units(watch_->units()); });
    return rows_.emplace(shape_, whole, *watch_, run_);
  }

  Evaluator& with_front(Evaluator& scaled) {
    if (shape_.criteria.empty()) return scaled;
    return front_.emplace(shape_, scaled, run_, [this] { return units(); });
  }

  bool is_noisy() const {
    return (shape_.flags & RAVINE_NOISY) != 0 && run_.root.limit + run_.root.reserve > 1;
  }

  RowUnits units() const { return watch_ ? watch_->units() : RowUnits(); }

  /// Formulas have told their variables' sizes beforehand. Those of a model are in doubt only once
  /// a search has had trouble with them, and count as a part of the final check.
  bool has_wrong_scales(const Ending& ending) {
    const bool is_checked = prepared_.verify != nullptr && run_.reporting == &*gate_ &&
                            run_.best_point.best.exists() && !run_.root.stop;
    if (!prepared_.problem->has_model() || !is_checked || is_noisy() ||
        (watch_ && watch_->revision()))
      return false;
    AuditProbe probe(run_, *gate_, units(), true);
    return remeasure_scales(shape_, prepared_.problem->is_unhinted(), run_.best_point.x,
                            ending.status != Status::converged, probe) &&
           probe.can_pay();
  }

  /// Each pass has its own gate. That of a costly model knows all the calls of the one before.
  ModelGate& open_gate() {
    std::optional<Cache> paid_for;
    if (gate_ && (shape_.flags & RAVINE_COSTLY) != 0) paid_for = std::move(gate_->cache());
    ModelGate& gate = gate_.emplace(run_, rows_ ? rows_->scaled(shape_) : shape_, engine_.evaluator,
                                    prepared_.problem->origin());
    if (paid_for) gate.cache() = std::move(paid_for);
    return gate;
  }

  /// With no `start`, from the problem's own.
  Ending run_pass(const Vector& start, std::uint64_t seed) {
    ModelGate& gate = open_gate();
    engine_.begin_pass(gate);
    if (watch_) engine_.use_units(watch_->units());
    const Lineage top{&engine_.tallies, seed};
    std::vector<Candidate> candidates;
    if (!start.empty()) candidates.push_back({gate.nearest_allowed(gate.without_fixed(start))});
    count_earlier_calls(run_, gate, candidates);
    Ending ending = engine_.run_pipeline(prepared_.pipeline, run_.root, candidates, top);
    if (run_.reporting != &gate) return ending;

    if (run_.counts.cost() == 0)
      evaluate_once(candidates[0], gate);  // No stage evaluated anything.
    const Candidate answer = candidates[0];
    ending = engine_.conclude(std::move(ending), true, run_.root, candidates, top);
    const Status status = ending.status;
    const bool has_answer =
        status == Status::converged || status == Status::stalled || status == Status::budget;
    if (is_noisy() && has_answer && run_.seconds() < run_.root.deadline)
      measure_answer(answer, gate, run_);
    return ending;
  }

  Ending run_again(Revision revision, std::uint64_t seed) {
    // Roots are judged afresh, but the way to them was not wasted.
    std::vector<Improvement> history;
    if (revision.units.constraints == units().constraints) history = run_.best_point.history;
    if (std::optional<Cache>& cache = gate_->cache()) cache->change_units(units(), revision.units);
    if (watch_) watch_->begin_again(std::move(revision.units));
    Ending ending = run_pass(revision.x, seed);
    std::vector<Improvement>& whole = run_.best_point.history;
    whole.insert(whole.begin(), history.begin(), history.end());
    return ending;
  }

  bool can_go_on(const Ending& ending) const {
    return ending.status != Status::interrupted && run_.root.allowance() > 0 &&
           run_.seconds() < run_.root.deadline;
  }

  /// Judges the answer by its rows' own sizes, and corrects what the pass said of it.
  std::optional<Revision> audit(Ending& ending) {
    BestPoint& best_point = run_.best_point;
    // Under noise no single sample shows a root.
    const bool has_noise = (shape_.flags & RAVINE_NOISY) != 0;
    if (run_.reporting != &*gate_ || !best_point.best.exists() ||
        (has_noise && (shape_.flags & RAVINE_EQUATIONS) != 0) || ending.status == Status::unbounded)
      return std::nullopt;
    // Neither a target nor the end of the stages' share of the budget spares the answer its audit.
    if (watch_->doubts_best_point() && (run_.root.is_exhausted || ending.status == Status::target))
      run_.root.stop.reset();
    AuditProbe probe(run_, *gate_, units(), !run_.root.stop);
    const std::optional<StatedPoint> answer =
        has_noise ? StatedPoint(best_point) : probe.evaluate(best_point.x);
    if (!answer) return std::nullopt;
    const bool claims_root = std::sqrt(best_point.best.objective) <= run_.file.tolerance;
    Audit audit = audit_answer(shape_, *answer, claims_root, *watch_, probe, run_.file.tolerance);

    best_point.best.feasible = audit.is_feasible;
    if (audit.unmeasured && audit.is_feasible && audit.is_root)
      withhold_trust(*audit.unmeasured, ending);
    const bool is_hosts = ending.status == Status::target || ending.status == Status::interrupted;
    if (is_hosts && audit.is_feasible) return std::nullopt;
    if (!audit.is_root && !is_hosts && ending.status != Status::infeasible)
      ending = {Status::infeasible, "the equations were not solved"};
    return std::move(audit.revision);
  }

  /// The answer breaks `row` by an amount that only a guess at the row's size excuses.
  void withhold_trust(std::size_t row, Ending& ending) {
    if (ending.status == Status::converged || ending.status == Status::target)
      ending = {Status::budget, "the budget ran out"};
    if (row >= shape_.constraints.size()) return;
    // Evaluations were held back for any doubt but one of the last few, so little is lost.
    if (run_.seconds() < run_.root.deadline && ending.status != Status::interrupted) {
      run_.best_point.best.feasible = false;
      return;
    }
    run_.messages.warn(fmt::format(
        "the answer misses `{}` by {:.2g}, and the run ended before it could measure whether that "
        "is little for this constraint",
        shape_.constraints[row].name, std::abs(StatedPoint(run_.best_point).rows[row])));
  }

  /// The units were wrong, and nothing is left for another pass.
  void end_without(const Revision& revision, Ending& ending) {
    if (!watch_->revision()) return;
    if (ending.status != Status::interrupted && ending.status != Status::budget)
      ending = can_go_on(ending) ? stalled("the sizes of the rows keep changing")
                                 : Ending{Status::budget, "the budget ran out"};
    BestPoint& best_point = run_.best_point;
    if (best_point.constraints.size() != shape_.constraints.size()) return;
    const StatedPoint answer(best_point);
    best_point.best.feasible =
        best_point.best.exists() && watch_->holds(answer, revision.units, 0, answer.rows.size());
  }

  bool needs_reserve() const {
    return !run_.best_point.best.feasible && watch_->reserve().best.feasible;
  }

  /// A pass begins at the point that showed the units to be wrong, which may break the rows in
  /// their new units. A pipeline that cannot come back from there gets a feasible start, once.
  std::optional<Revision> return_to_reserve(const Ending& ending) {
    if (!needs_reserve() || !can_go_on(ending) || std::exchange(has_returned_, true))
      return std::nullopt;
    return Revision{watch_->reserve().x, units()};
  }

  /// A later pass may end before it has found as good a point as an earlier one had.
  void fall_back_on_reserve(Ending& ending) {
    if (!needs_reserve()) return;
    run_.best_point = watch_->reserve();
    engine_.findings = {};
    if (ending.status == Status::failed || ending.status == Status::interrupted) return;
    ending = can_go_on(ending) ? stalled("no better point that is feasible was found")
                               : Ending{Status::budget, "the budget ran out"};
  }

  PreparedRun& prepared_;
  RunState& run_;
  Shape shape_;                    ///< The user's, with the best scales that are known.
  std::optional<RowWatch> watch_;  ///< With `rows_`, unless every row is judged as it stands.
  std::optional<ScaledRows> rows_;
  std::optional<FrontWatch> front_;  ///< If there are criteria.
  Engine engine_;
  std::optional<ModelGate> gate_;
  bool has_returned_ = false;
};

}  // namespace

Result search(PreparedRun& prepared, RunState& run, Evaluator& whole) {
  return Search(prepared, run, whole).run();
}

}  // namespace ravine::host
