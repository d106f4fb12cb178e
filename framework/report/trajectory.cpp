#include "report/trajectory.hpp"

#include <ravine/trajectory.h>

#include "report/landscape_sample.hpp"
#include "report/page.hpp"

namespace ravine::host {

Value trajectory_of(UserProblem& problem, const Vector& answer) {
  // Formulas over a model take its outputs too, and the answer does not hold them.
  const ravine_problem& model = problem.model();
  if (model.extension == nullptr || model.variable_count != answer.size()) return {};
  const auto* trajectory = static_cast<const ravine_trajectory*>(
      model.extension(&model, RAVINE_TRAJECTORY, RAVINE_TRAJECTORY_REVISION));
  if (trajectory == nullptr) return {};

  constexpr std::size_t nodes = 600;
  constexpr std::size_t most_states = 60;
  Vector times(nodes);
  Vector values(nodes * trajectory->state_count);
  if (trajectory->sample(trajectory, answer.data(), nodes, times.data(), values.data()) !=
          RAVINE_OK ||
      !(times.back() > times.front()))
    return {};
  Value states = Value::list();
  for (std::size_t k = 0; k < trajectory->state_count; ++k) {
    if (!is_among_evenly_spaced(k, trajectory->state_count, most_states)) continue;
    states.add(Value::map(
        {{"name", trajectory->state_names[k]}, {"values", brief({&values[k * nodes], nodes})}}));
  }
  return Value::map({{"time_name", trajectory->time_name},
                     {"logarithmic", trajectory->logarithmic != 0},
                     {"times", brief(times)},
                     {"states", states},
                     {"count", trajectory->state_count}});
}

}  // namespace ravine::host
