// Where the constraints' curvature spoils a full step d, a second-order correction c bends it, and
// the search follows the arc t d + t² c. Without that, good steps near the solution can be refused
// (the Maratos effect). The arc stays inside the bounds, as d and d + c do.
#include "merit.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::sqp {
namespace {

/// A weight exceeds its multiplier by this factor, and keeps this share of any further excess.
constexpr double weight_margin = 1.3;
constexpr double weight_memory = 0.25;
/// Armijo's share of the predicted gain.
constexpr double sufficient_gain = 1e-4;
/// A length is cut to the parabola's minimum within these shares, or to the last if there is none.
constexpr double least_cut = 0.1;
constexpr double most_cut = 0.5;
constexpr double blind_cut = 0.25;
/// A full step that halves the violation may lose this many roundings of the merit.
constexpr double forgiven_roundings = 10;
/// A step may add this share of a constraint's variation to its violation.
constexpr double most_straying = 0.3;
/// A correction longer than this share of its step is not of second order.
constexpr double longest_correction = 0.7;

}  // namespace

double MeritFunction::adapt(const Point& here, const Subproblem& subproblem, const Step& step) {
  const Vector broken = violations(problem_, here.constraints);
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    // As in Powell's rule, a weight rises at once to cover its multiplier, and falls by degrees.
    const double needed = weight_margin * std::abs(step.multipliers[j]);
    weights_[j] = needed + weight_memory * std::max(weights_[j] - needed, 0.0);
    if (step.is_elastic() && broken[j] > 0) weights_[j] = step.prices[j];
  }
  return dot(weights_, broken - step.violations) - dot(subproblem.gradient(), step.d);
}

double MeritFunction::operator()(const Point& point) const {
  if (point.failed) return not_a_number;
  return point.objective + dot(weights_, violations(problem_, point.constraints));
}

std::optional<Move> ArcSearch::run() const {
  Vector correction(step.d.size());
  for (double length = 1;;) {
    Point trial = problem.evaluate(subproblem.place(length * (step.d + length * correction)));
    if (length == 1 && !accepts(trial, length)) {
      if (const std::optional<Vector> bend = correction_for(trial)) {
        Point corrected = problem.evaluate(subproblem.place(step.d + *bend));
        if (merit(corrected) < merit(trial)) {
          trial = std::move(corrected);
          correction = *bend;
        }
      }
    }
    if (accepts(trial, length)) {
      problem.update(trial, first_derivatives | resolution.differences());
      if (!trial.failed) return Move{std::move(trial), length};
    }

    const double expected = length * predicted_reduction;
    const double parabola = 0.5 * expected / (merit(trial) - merit(here) + expected);
    length *= parabola > 0 ? std::clamp(parabola, least_cut, most_cut) : blind_cut;
    const bool measurable =
        length * predicted_reduction > problem.precision() * std::abs(merit(here));
    if (!measurable || length * max_norm(step.d) < resolution.shortest_step()) return std::nullopt;
  }
}

bool ArcSearch::accepts(const Point& trial, double length) const {
  const double gain = merit(here) - merit(trial);
  // The last steps towards feasibility may change the merit by less than its rounding.
  const bool mends = length == 1 && !here.feasible && trial.violation < here.violation / 2 &&
                     gain >= -forgiven_roundings * problem.precision() * std::abs(merit(here));
  return (mends || (gain > 0 && gain >= sufficient_gain * length * predicted_reduction)) &&
         !strays(trial);
}

/// Far from the feasible set the merit function may fall without end, and it is blind to a
/// constraint that has no weight yet. So no step may add much to a violation, compared with how the
/// constraint varies over the sizes of the variables.
bool ArcSearch::strays(const Point& trial) const {
  const Vector before = violations(problem, here.constraints);
  const Vector after = violations(problem, trial.constraints);
  for (std::size_t j = 0; j < after.size(); ++j) {
    const double reach = std::abs(here.constraints[j]) + subproblem.steepness()[j];
    if (reach > 0 && after[j] > before[j] + most_straying * reach) return true;
  }
  return false;
}

/// The second-order correction of a full step that ended at `trial`, if it promises to help.
std::optional<Vector> ArcSearch::correction_for(const Point& trial) const {
  if (trial.failed || trial.violation == 0 || step.is_elastic()) return std::nullopt;
  const auto bent = subproblem.correct(hessian, 2 * limit, step.d, trial.constraints);
  if (!bent) return std::nullopt;
  const Vector correction = *bent - step.d;
  const double expected = trial.objective + dot(subproblem.gradient(), correction);
  const bool helps = expected < std::min(merit(here), merit(trial));
  if (!helps || norm(correction) > longest_correction * norm(step.d)) return std::nullopt;
  return correction;
}

}  // namespace ravine::sqp
