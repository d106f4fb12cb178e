// Removes the bounds by a change of variable that takes the whole line to their inside:
//
//   x = middle + (range / π) arctan u        between two bounds,
//   x = bound ± size (u + √(u² + 4)) / 2     beside one.
//
// A bound is only approached, and beside it the objective is flat in u whichever way it slopes in
// x. So when the child ends with a variable there, the bound itself is tried, and so is a point
// farther inside; if that is better, the child starts again from it.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/change_of_variables.hpp"

namespace ravine {
namespace {

/// The share of a variable's span that counts as beside a bound.
constexpr double fringe = 0.01;

double span_of(const Problem& problem, std::size_t i) {
  const double range = problem.upper()[i] - problem.lower()[i];
  return std::isfinite(range) ? range : problem.scale()[i];
}

ChangeOfVariables without_bounds(const Problem& problem) {
  ChangeOfVariables change(problem);
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    const double span = span_of(problem, i);
    if (std::isfinite(lower) && std::isfinite(upper)) {
      change.map_without_bounds(i, measured_from(lower + span / 2, span / 2, tangent_map()));
    } else if (std::isfinite(lower)) {
      change.map_without_bounds(i, measured_from(lower, span, hyperbola_map()));
    } else if (std::isfinite(upper)) {
      change.map_without_bounds(i, measured_from(upper, -span, hyperbola_map()));
    }
  }
  return change;
}

/// `x`, with no variable nearer to a bound than the share `margin` of its span.
Vector inside(const Problem& problem, Vector x, double margin) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double room = margin * span_of(problem, i);
    x[i] = std::clamp(x[i], problem.lower()[i] + room, problem.upper()[i] - room);
  }
  return x;
}

/// Moves variable `i` of `point` to `value` if that is better.
bool try_value(const Problem& problem, Point& point, std::size_t i, double value) {
  if (value == point.x[i]) return false;
  Vector x = point.x;
  x[i] = value;
  Point trial = problem.evaluate(std::move(x));
  if (!better(trial, point)) return false;
  point = std::move(trial);
  return true;
}

/// Puts variables on the bounds that they lean on. True if one is better off farther inside.
bool leave_fringes(const Problem& problem, Point& point) {
  bool freed = false;
  for (const double margin : {fringe, fringe * fringe}) {
    const Vector clear = inside(problem, point.x, margin);
    for (std::size_t i = 0; i < clear.size(); ++i) freed |= try_value(problem, point, i, clear[i]);
  }
  if (freed) return true;
  const Vector clear = inside(problem, point.x, fringe);
  for (std::size_t i = 0; i < clear.size(); ++i) {
    if (clear[i] == point.x[i]) continue;
    try_value(problem, point, i, clear[i] > point.x[i] ? problem.lower()[i] : problem.upper()[i]);
  }
  return false;
}

Ending unbound(Stage& stage) {
  const Problem& problem = stage.problem();
  const ChangeOfVariables change = without_bounds(problem);
  std::vector<Candidate> starts = stage.candidates();
  starts[0].x = stage.start().x;
  for (Candidate& start : starts) start.x = inside(problem, start.x, fringe);

  // Each new start is better than all before it, and frees a variable.
  for (std::size_t round = 0; round <= 2 * problem.size(); ++round) {
    const Outcome outcome = change.run(stage, starts);
    if (outcome.candidates.empty() || outcome.status == Status::unbounded) return outcome;
    Point point = problem.evaluate(outcome.candidates[0].x);
    const bool freed = leave_fringes(problem, point);
    stage.report(point, {{"round_cost", outcome.cost}});
    if (!freed) return outcome;
    starts = {candidate(point)};
  }
  return stalled("the child keeps ending beside a bound that does not hold it");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("unbound", ravine::unbound)
