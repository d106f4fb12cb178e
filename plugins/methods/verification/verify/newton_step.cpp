// The Newton step shows what the slope still has to give.
#include <algorithm>
#include <cmath>

#include "evidence.hpp"

namespace ravine::verdict {
namespace {

/// A step this long is no polish: the check seeks a witness along it, and leaves finding the
/// minimum to the methods. It then begins with this share of the step.
constexpr double long_step = 1e-2;
constexpr double witness_share = 0.3;
/// A step this long that promises next to nothing runs along level ground, and is not taken.
constexpr double idle_step = 1e-3;
constexpr double backtracking_factor = 8;
/// A side whose normal has a smaller part along the face cannot be crossed there.
constexpr double least_crossing = 1e-9;

/// Positive whatever the mode's sign, and such that a step along it is at most a magnitude.
double safe_curvature(const Mode& mode, double stiffest) {
  return std::max({std::abs(mode.curvature), std::abs(mode.slope), 4 * epsilon * stiffest});
}

/// The sides that are not held, and lie within `reach`, as planes in the modes' coordinates.
QuadraticProgram free_sides(const ExaminedPoint& here, const ActiveSet& active_set,
                            const Curvature& model, double reach) {
  QuadraticProgram program;
  const auto add_side = [&](double offset, const auto& rate_along) {
    if (!(offset >= -reach)) return;
    Vector normal;
    for (const Mode& mode : model.modes) normal.push_back(rate_along(mode.direction));
    if (norm(normal) <= least_crossing) return;
    program.normals.reshape(program.offsets.size() + 1, normal.size());
    add_scaled(program.normals.row(program.offsets.size()), 1, normal);
    program.offsets.push_back(std::min(offset + rate_along(active_set.approach()), 0.0) / reach);
  };
  const Problem& problem = here.problem();
  const std::vector<bool> held = active_set.held_rows();
  for (std::size_t j = 0; j < held.size(); ++j) {
    if (held[j] || problem.is_equality(j) || here.steepness(j) == 0) continue;
    add_side((here.point().constraints[j] - here.level(j)) / here.steepness(j),
             [&](View v) { return row_times(here.normals(), j, v); });
  }
  const Vector lower = here.step_between(here.point().x, problem.lower());
  const Vector upper = here.step_between(here.point().x, problem.upper());
  for (std::size_t i = 0; i < here.size(); ++i) {
    if (active_set.holds_variable(i)) continue;
    add_side(lower[i], [i](View v) { return -v[i]; });
    add_side(-upper[i], [i](View v) { return v[i]; });
  }
  return program;
}

/// Where the step with these parts along the modes crosses a side, the model's least point that
/// does not. Otherwise the model would promise what no step can gain.
Vector kept_inside(const ExaminedPoint& here, const ActiveSet& active_set, const Curvature& model,
                   Vector parts) {
  const double reach = norm(parts);
  // In a subspace, a side may bar a step that the whole face could take round it.
  if (reach == 0 || parts.size() < active_set.dimension()) return parts;
  QuadraticProgram program = free_sides(here, active_set, model, reach);
  const Vector crossings = program.normals * (parts / reach) + program.offsets;
  if (std::ranges::none_of(crossings, [](double excess) { return excess > 0; })) return parts;

  double largest = 0;
  for (const Mode& mode : model.modes) largest = std::max(largest, safe_curvature(mode, 0));
  program.hessian = Matrix(parts.size(), parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    program.hessian(k, k) = safe_curvature(model.modes[k], largest) / largest;
    program.gradient.push_back(model.modes[k].slope / largest / reach);
  }
  program.tolerance = least_crossing;
  program.poll = [&] { here.problem().poll(); };
  const std::optional<QuadraticSolution> solution = solve(program);
  return solution ? reach * solution->x : parts;
}

}  // namespace

NewtonStep newton_step_of(const ExaminedPoint& here, const ActiveSet& active_set,
                          const Curvature& model) {
  Vector parts;
  for (const Mode& mode : model.modes) {
    parts.push_back(mode.slope == 0 ? 0 : -mode.slope / safe_curvature(mode, model.stiffest()));
  }
  parts = kept_inside(here, active_set, model, std::move(parts));

  NewtonStep newton{active_set.approach()};
  newton.predicted_reduction = std::max(-dot(here.gradient(), newton.step), 0.0);
  const double length = norm(parts);
  for (std::size_t k = 0; k < parts.size() && length > 0; ++k) {
    const Mode& mode = model.modes[k];
    const double t = parts[k];
    add_scaled(newton.step, t, mode.direction);
    newton.predicted_reduction -= t * (mode.slope + t * safe_curvature(mode, model.stiffest()) / 2);
    newton.bend += std::max(mode.curvature, 0.0) * std::pow(t / length, 2) / 2;
  }
  return newton;
}

void try_newton_step(Evidence& evidence, const ActiveSet& active_set, NewtonStep newton) {
  ExaminedPoint& here = evidence.here;
  const double predicted = newton.predicted_reduction;
  evidence.predicted_reduction = predicted + newton.unknown_reduction;
  evidence.was_cut_short = newton.is_cut_short;
  here.note_heading(newton.step, newton.bend);
  const double length = norm(newton.step);
  if (predicted <= here.noise() || (length > idle_step && here.is_negligible(predicted))) return;

  const bool far = length > long_step && !here.tolerates(predicted / far_beyond_tolerance);
  Ray ray(here, std::move(newton.step), active_set.onto());
  for (double t = far ? witness_share : 1; t * length > epsilon; t /= backtracking_factor) {
    const Trial trial = ray.at(t);
    if (trial.gain > here.noise()) {
      evidence.credit(trial.gain, Cause::slope);
      evidence.fulfilled = t == 1 && !newton.is_cut_short &&
                           std::abs(trial.gain - predicted) <= prediction_error * predicted;
      if (evidence.fulfilled || here.is_negligible(std::max(trial.gain, predicted))) return;
      return evidence.follow(ray, t, trial, Cause::slope);
    }
    // The next trial could gain no more than this.
    if (here.is_negligible(2 * t * predicted / backtracking_factor)) return;
  }
}

}  // namespace ravine::verdict
