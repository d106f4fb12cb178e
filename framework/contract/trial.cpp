#include "contract/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "embedding/execute_run.hpp"
#include "preparation/prepared_run.hpp"
#include "workers/serial.hpp"

namespace ravine::host::contract {
namespace {

/// Stands in for the model, and keeps accounts of its own.
class WatchedProblem : public ravine_problem {
 public:
  WatchedProblem(const UserProblem& problem, const Trial& trial)
      : ravine_problem(problem.model()),
        model_(problem.model()),
        variables_(problem.shape().variables),
        structure_(problem.shape().structure),
        trial_(trial) {
    evaluate = [](const ravine_problem* raw, const ravine_batch* batch) {
      return static_cast<const WatchedProblem*>(raw)->watch(*batch);
    };
  }

  double value_at(const Vector& x) const {
    if (x.size() != variable_count) return not_a_number;
    OwnedBatch batch(Layout(model_), 1);
    std::copy(x.begin(), x.end(), batch.x(0).begin());
    return model_.evaluate(&model_, &*batch) == RAVINE_OK ? value(*batch, 0) : not_a_number;
  }

  mutable std::int64_t cost = 0;
  mutable std::int64_t strays = 0;  ///< Coordinates that their variable does not allow.
  mutable double lowest = infinity;

 private:
  double value(const ravine_batch& batch, std::size_t p) const {
    if (batch.status[p] != RAVINE_POINT_OK) return not_a_number;
    return criterion_count > 0 ? batch.outputs[p * output_count] : batch.objective[p];
  }

  ravine_code watch(const ravine_batch& batch) const {
    if (trial_.in_model) trial_.in_model();
    const ravine_code code = model_.evaluate(&model_, &batch);
    const bool has_values = (batch.flags & RAVINE_VALUES_KNOWN) == 0;
    const bool is_relaxed = (batch.flags & RAVINE_RELAXED) != 0;
    for (std::size_t p = 0; p < batch.count; ++p) {
      cost += int{has_values} + int{wants_gradients(batch)} + int{wants_hessian(batch)};
      if (has_values && std::isfinite(value(batch, p))) lowest = std::min(lowest, value(batch, p));
      for (std::size_t i = 0; i < variable_count; ++i) {
        const Variable& v = variables_[i];
        const double x = batch.x[p * variable_count + i];
        const bool is_whole = v.integer && !(is_relaxed && structure_.is_relaxable(i));
        if (!(x >= v.lower && x <= v.upper) || (is_whole && x != std::round(x))) ++strays;
      }
    }
    return code;
  }

  const ravine_problem& model_;
  const std::vector<Variable>& variables_;
  const Structure& structure_;
  const Trial& trial_;
};

}  // namespace

void Record::breach(const std::string& what) const {
  throw Breach(
      fmt::format("{}\nThe run ended as `{}` ({}), with the objective {}. Its run file:\n{}", what,
                  to_string(result.status), result.message, result.objective, text));
}

Record run_trial(const Subject& subject, const Trial& trial) {
  Record record;
  record.text = trial.text;
  Request request;
  subject.prepare(request, trial.text);
  if (trial.budget > 0) {
    request.settings.emplace_back("budget", std::to_string(trial.budget));
    record.text += fmt::format("\n# with --set budget={}", trial.budget);
  }
  PreparedRun prepared(request, true);
  const WatchedProblem watched(*prepared.problem, trial);
  SerialEvaluator evaluator(watched);
  Result& result = record.result = execute_run(prepared, &evaluator);

  Vector start;
  for (const Variable& variable : result.variables) start.push_back(variable.start);
  record.value_at_start = watched.value_at(start);
  record.value_at_answer = watched.value_at(result.x);
  record.lowest_value = watched.lowest;

  if (result.status == Status::failed && !trial.may_fail) record.breach("the run failed");
  if (const std::int64_t refused = result.evaluations.refused; refused > 0) {
    record.breach(fmt::format(
        "it asked for {} points that are outside the bounds or not finite; clamp each point first",
        refused));
  }
  if (watched.strays > 0) record.breach("the model was called at a point that is not allowed");
  if (const std::int64_t budget = prepared.file.budget.evaluations; watched.cost > budget)
    record.breach(fmt::format("it spent {} of a budget of {}", watched.cost, budget));
  return record;
}

}  // namespace ravine::host::contract
