#include "embedding/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "config/words.hpp"
#include "evaluation/model_gate.hpp"
#include "pipeline/engine.hpp"

namespace ravine::host {
namespace {

std::vector<StageResult> stage_results(const Tally& parent, const BestPoint& best_point) {
  std::vector<StageResult> results;
  for (const auto& tally : parent.children) {
    const Standing& seen = tally->seen;
    results.push_back({tally->stage->manifest->info.name, tally->ending.status,
                       tally->ending.message, best_point.signed_value(seen.objective),
                       seen.exists() ? seen.violation : not_a_number, tally->cost, tally->runs,
                       tally->iterations, tally->findings, stage_results(*tally, best_point)});
  }
  return results;
}

/// The best point may be of a restated problem, whose variables and outputs go by the user's names.
void fill_point(Result& result, const BestPoint& best_point, const PreparedRun& prepared) {
  std::unordered_map<std::string_view, double> known;
  for (std::size_t k = 0; k < best_point.outputs.size(); ++k)
    known[best_point.shape.outputs[k]] = best_point.outputs[k];
  for (std::size_t i = 0; i < best_point.x.size(); ++i)
    known[best_point.shape.variables[i].name] = best_point.x[i];

  const std::vector<std::string>& freed = prepared.planner.freed_constants();
  for (const Variable& variable : prepared.problem->shape().variables) {
    if (std::find(freed.begin(), freed.end(), variable.name) != freed.end()) continue;
    const auto found = known.extract(variable.name);
    result.variables.push_back(variable);
    result.x.push_back(found ? found.mapped() : variable.start);
  }
  for (std::size_t k = 0; k < best_point.outputs.size(); ++k) {
    if (known.contains(best_point.shape.outputs[k]))
      result.outputs.set(best_point.shape.outputs[k], best_point.outputs[k]);
  }
  for (std::size_t j = 0; j < best_point.constraints.size(); ++j) {
    const Constraint& c = best_point.shape.constraints[j];
    const double value = best_point.constraints[j];
    result.constraints.push_back({c.name, c.equality, 0 - (c.equality ? std::abs(value) : value)});
  }
  result.objective = best_point.signed_value(best_point.best.objective);
  result.maximize = (best_point.shape.flags & RAVINE_MAXIMIZE) != 0;
  result.feasible = best_point.best.feasible;
  result.violation = best_point.best.exists() ? best_point.best.violation : not_a_number;
}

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

}  // namespace

Result search(PreparedRun& prepared, RunState& run, Evaluator& whole) {
  const RunFile& file = prepared.file;
  ModelGate gate(run, prepared.problem->shape(), whole);
  Engine engine(run, gate.evaluator(), prepared.planner, prepared.verify);
  engine.users_gate = run.root.gate = &gate;
  engine.report_on(&gate);
  const bool is_noisy = (gate.problem().flags & RAVINE_NOISY) != 0 && run.root.limit > 1;
  if (is_noisy && run.root.limit != unlimited) {
    run.root.reserve = 1;
    --run.root.limit;
  }

  const Lineage top{&engine.tallies, file.seed};
  std::vector<Candidate> candidates;
  Ending ending = engine.run_pipeline(prepared.pipeline, run.root, candidates, top);
  if (run.reporting == &gate) {
    if (run.counts.cost() == 0) evaluate_once(candidates[0], gate);  // No stage evaluated anything.
    const Candidate answer = candidates[0];
    ending = engine.conclude(std::move(ending), true, run.root, candidates, top);
    const Status status = ending.status;
    const bool has_answer =
        status == Status::converged || status == Status::stalled || status == Status::budget;
    if (is_noisy && has_answer && run.seconds() < file.budget.seconds)
      measure_answer(answer, gate, run);
  }
  prepared.request.thrown.pass_on();
  if (run.escaped) std::rethrow_exception(run.escaped);
  if (run.counts.cost() == 0) engine.complaints.raise();
  ending = final_ending(std::move(ending), run, gate);

  Result result;
  result.seconds = run.seconds();
  result.name = file.name;
  result.status = ending.status;
  result.message = ending.message;
  fill_point(result, run.best_point, prepared);
  result.findings = engine.findings;
  result.evaluations = run.counts;
  result.history = run.best_point.history;
  result.stages = stage_results(engine.tallies, run.best_point);
  result.seed = file.seed;
  result.tolerance = file.tolerance;
  return result;
}

}  // namespace ravine::host
