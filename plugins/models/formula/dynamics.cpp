#include "dynamics.hpp"

#include <algorithm>

#include "engine/machine.hpp"
#include "problem/ode.hpp"

namespace ravine::formula {
namespace {

std::array<Vector, 3> typical_rows_of(std::span<const Fit> fits) {
  std::array<Vector, 3> rows;
  std::size_t columns = 0;
  for (const Fit& fit : fits) columns = std::max(columns, fit.columns.size());
  for (std::size_t k = 0; k < columns; ++k) {
    Vector all;
    for (const Fit& fit : fits) {
      if (k < fit.columns.size())
        all.insert(all.end(), fit.columns[k].begin(), fit.columns[k].end());
    }
    std::ranges::sort(all);
    for (std::size_t row = 0; row < rows.size(); ++row)
      rows[row].push_back(all.empty() ? not_a_number : all[row * (all.size() - 1) / 2]);
  }
  return rows;
}

}  // namespace

std::shared_ptr<const Dynamics> Dynamics::of(Reader& reader, const std::optional<FitSet>& fit) {
  if (!reader.ode) return nullptr;
  return std::make_shared<const Dynamics>(reader, fit ? fit->responses : std::span<const Fit>());
}

Dynamics::Dynamics(Reader& reader, std::span<const Fit> fits)
    : ravine_trajectory(),
      system_(reader.ode->system()),
      n_(reader.setup.raw()->variables->variable_count),
      times_(compile(reader.graph, reader.ode->times())),
      typical_rows_(typical_rows_of(fits)) {
  const StatedEquations& stated = system_->equations().stated();
  Vector start;
  for (const Variable& variable : reader.setup.variables()) start.push_back(variable.start);
  if (const Vector times = times_asked(start); !times.empty()) {
    reader.ode->system()->set_horizon(times.back());
    constexpr double crowded = 0.02;  // Half of the times lie in this share of their span.
    logarithmic =
        stated.from >= 0 && times[(times.size() - 1) / 2] < crowded * times.back() ? 1 : 0;
  }

  for (const auto& state : stated.states) names_.push_back(state.name.c_str());
  time_name = stated.time_name.c_str();
  state_count = names_.size();
  state_names = names_.data();
  sample = [](const ravine_trajectory* self, const double* x, std::size_t count, double* times,
              double* values) -> ravine_code {
    try {
      static_cast<const Dynamics*>(self)->tabulate(x, {times, count}, values);
      return RAVINE_OK;
    } catch (...) {
      return RAVINE_ERROR;
    }
  };
}

/// One point at a time is no slower, and lets the host watch the clock and share out the points.
void Dynamics::amend(Shape& shape) const {
  constexpr double global_over_local_error = 10;
  shape.precision = global_over_local_error * system_->equations().stated().tolerance;
  shape.flags &= ~std::uint32_t{RAVINE_BATCHED};
  if (!system_->has_second_derivatives()) shape.flags &= ~std::uint32_t{RAVINE_HESSIANS};
}

const void* Dynamics::extension(std::string_view name, std::uint32_t revision) const {
  const bool is_offered =
      name == RAVINE_TRAJECTORY && revision == RAVINE_TRAJECTORY_REVISION &&
      system_->equations().variables() == system_->equations().parameters().size();
  return is_offered ? static_cast<const ravine_trajectory*>(this) : nullptr;
}

/// Those after the start, in rising order.
Vector Dynamics::times_asked(std::span<const double> x) const {
  Vector times;
  Machine machine(times_);
  for (const Vector& row : typical_rows_) {
    Vector inputs(x.begin(), x.end());
    inputs.insert(inputs.end(), row.begin(), row.end());
    machine.run(inputs.data());
    for (std::size_t k = 0; k < times_.results.size(); ++k) times.push_back(machine.result(k));
  }
  const double from = system_->equations().stated().from;
  std::erase_if(times, [from](double time) { return !(time > from && time < infinity); });
  std::ranges::sort(times);
  return times;
}

void Dynamics::tabulate(const double* x, std::span<double> times, double* values) const {
  const Equations& equations = system_->equations();
  const double from = equations.stated().from;
  const Vector asked = times_asked({x, n_});
  const double last = asked.empty() ? from : asked.back();
  const double first = asked.empty() ? from : std::max(from, asked.front() / 10);
  for (std::size_t k = 0; k < times.size(); ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(times.size() - 1);
    times[k] =
        logarithmic != 0 ? last * std::pow(first / last, 1 - share) : std::lerp(from, last, share);
  }
  Vector parameters;
  for (const std::size_t input : equations.parameters()) parameters.push_back(x[input]);
  const auto solution = system_->solution(parameters, 0, last);
  for (std::size_t state = 0; state < state_count; ++state) {
    for (const double time : times) *values++ = solution->at(state, time, 0);
  }
}

}  // namespace ravine::formula
