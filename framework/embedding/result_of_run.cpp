#include "embedding/result_of_run.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace ravine::host {
namespace {

/// A multiplier is a gain for each unit of its row, and the stages saw the row in another unit.
Value in_stated_units(Value findings, const Engine& engine) {
  const auto stated = [&](const std::string& row, const Value& multiplier) {
    return multiplier.kind() == RAVINE_NUMBER ? multiplier.number() / engine.unit_of(row)
                                              : multiplier;
  };
  if (const Value& given = findings["multipliers"]; given.kind() == RAVINE_MAP) {
    Value named = Value::map();
    for (std::size_t j = 0; j < given.keys().size(); ++j)
      named.set(given.keys()[j], stated(given.keys()[j], given.items()[j]));
    findings.set("multipliers", std::move(named));
  }
  if (findings["active"].kind() == RAVINE_LIST) {
    Value rows = Value::list();
    for (Value row : findings["active"].items()) {
      if (row["kind"].text().ends_with("equality"))
        row.set("multiplier", stated(row["name"].text(), row["multiplier"]));
      rows.add(std::move(row));
    }
    findings.set("active", std::move(rows));
  }
  return findings;
}

Value findings_for_user(const Value& findings, const Engine& engine) {
  return engine.run.best_point.units.constraints.empty() ? findings
                                                         : in_stated_units(findings, engine);
}

std::vector<StageResult> stage_results(const Tally& parent, const Engine& engine) {
  const BestPoint& best_point = engine.run.best_point;
  std::vector<StageResult> results;
  for (const auto& tally : parent.children) {
    const Standing& seen = tally->seen;
    results.push_back({tally->stage->manifest->info.name, tally->ending.status,
                       tally->ending.message, best_point.signed_value(seen.stated_objective),
                       seen.exists() ? seen.stated_violation : not_a_number, tally->cost,
                       tally->runs, tally->iterations, findings_for_user(tally->findings, engine),
                       stage_results(*tally, engine), seen.exists() && seen.feasible});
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
    const double unit = best_point.units.of_constraint(j);
    const double value = best_point.constraints[j] * unit;
    result.constraints.push_back({c.name, c.equality, 0 - (c.equality ? std::abs(value) : value),
                                  prepared.file.tolerance * unit});
  }
  result.objective = best_point.signed_value(best_point.best.stated_objective);
  result.maximize = (best_point.shape.flags & RAVINE_MAXIMIZE) != 0;
  result.feasible = best_point.best.feasible;
  result.violation = best_point.best.exists() ? best_point.best.stated_violation : not_a_number;
}

/// Equations that are searched in other units may improve while the user's sum of squares rises.
std::vector<Improvement> falling(std::vector<Improvement> history, const BestPoint& best_point) {
  if ((best_point.shape.flags & RAVINE_EQUATIONS) == 0) return history;
  double lowest = infinity;
  std::erase_if(history, [&](const Improvement& entry) {
    const bool is_lower = entry.objective < lowest;
    lowest = std::min(lowest, entry.objective);
    return !is_lower;
  });
  return history;
}

}  // namespace

Result result_of_run(const PreparedRun& prepared, const Engine& engine, const Ending& ending) {
  const RunState& run = engine.run;
  Result result;
  result.seconds = run.seconds();
  result.name = prepared.file.name;
  result.status = ending.status;
  result.message = ending.message;
  fill_point(result, run.best_point, prepared);
  result.findings = findings_for_user(engine.findings, engine);
  result.evaluations = run.counts;
  result.history = falling(run.best_point.history, run.best_point);
  result.stages = stage_results(engine.tallies, engine);
  result.seed = prepared.file.seed;
  result.tolerance = prepared.file.tolerance;
  run.best_point.proof.conclude(run.best_point.best, result);
  return result;
}

}  // namespace ravine::host
