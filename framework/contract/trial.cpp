#include "contract/trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "embedding/conduct.hpp"
#include "embedding/setting.hpp"
#include "workers/serial.hpp"

namespace ravine::host::contract {
namespace {

/// Stands in for the model, and keeps accounts of its own.
class Witness : public ravine_problem {
 public:
  Witness(const UserProblem& problem, const Trial& trial)
      : ravine_problem(problem.model()),
        model_(problem.model()),
        variables_(problem.shape().variables),
        trial_(trial) {
    evaluate = [](const ravine_problem* raw, const ravine_batch* batch) {
      return static_cast<const Witness*>(raw)->watch(*batch);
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
    for (std::size_t p = 0; p < batch.count; ++p) {
      cost += int{has_values} + int{wants_gradients(batch)} + int{batch.hessian != nullptr};
      if (has_values && std::isfinite(value(batch, p))) lowest = std::min(lowest, value(batch, p));
      for (std::size_t i = 0; i < variable_count; ++i) {
        const Variable& v = variables_[i];
        const double x = batch.x[p * variable_count + i];
        if (!(x >= v.lower && x <= v.upper) || (v.integer && x != std::round(x))) ++strays;
      }
    }
    return code;
  }

  const ravine_problem& model_;
  const std::vector<Variable>& variables_;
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
  Setting setting(request, true);
  const Witness witness(*setting.problem, trial);
  SerialEvaluator evaluator(witness);
  Result& result = record.result = conduct(setting, &evaluator);

  Vector start;
  for (const Variable& variable : result.variables) start.push_back(variable.start);
  record.value_at_start = witness.value_at(start);
  record.value_at_answer = witness.value_at(result.x);
  record.lowest_value = witness.lowest;

  if (result.status == Status::failed && !trial.may_fail) record.breach("the run failed");
  if (const std::int64_t refused = result.evaluations.refused; refused > 0) {
    record.breach(fmt::format(
        "it asked for {} points that are outside the bounds or not finite; clamp each point first",
        refused));
  }
  if (witness.strays > 0) record.breach("the model was called at a point that is not allowed");
  if (const std::int64_t budget = setting.file.budget.evaluations; witness.cost > budget)
    record.breach(fmt::format("it spent {} of a budget of {}", witness.cost, budget));
  return record;
}

}  // namespace ravine::host::contract
