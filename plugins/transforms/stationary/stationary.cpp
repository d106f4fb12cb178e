// A stationary point of f, by a root finder on ∇f = 0, whose Jacobian is the Hessian.
//
// Such a point need not be the lowest that is seen on the way, so the run is restated twice. During
// the search it is "f, subject to ∇f = 0", whose constraints are the child's equations: a run that
// is cut short reports the most nearly stationary point. At the end it is f at the point found.
#include <cmath>
#include <ravine/plugin.hpp>

#include "kind.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/equations.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// The flags of a problem whose first derivatives are `problem`'s second.
std::uint32_t flags_of_slopes(const Problem& problem) {
  const std::uint32_t passed = problem.raw()->flags & (RAVINE_NOISY | RAVINE_COSTLY);
  return passed | RAVINE_GRADIENTS | RAVINE_CONCURRENT |
         (problem.has_exact_hessians() ? 0 : RAVINE_ESTIMATED_GRADIENTS);
}

Model with_zero_slopes(const Problem& problem) {
  Shape shape = problem.shape();
  for (const Variable& variable : shape.variables) {
    shape.constraints.push_back({"slope in " + variable.name, true});
  }
  shape.residual_count = 0;
  shape.flags = flags_of_slopes(problem) | (shape.flags & RAVINE_MAXIMIZE);

  return Model::batched(std::move(shape), [&problem](const Batch& batch) {
    Want want = Want::gradient | Want::precise;
    if (has(batch.want(), Want::output_jacobian)) want = want | Want::output_jacobian;
    std::vector<Point> points = problem.evaluate(batch.points(), want);
    // Apart from the gradient, which is mostly known by now and so is free.
    if (has(batch.want(), Want::constraint_jacobian)) problem.update(points, Want::hessian);
    for (std::size_t i = 0; i < points.size(); ++i) {
      points[i].constraints = points[i].gradient;
      points[i].constraint_jacobian = std::move(points[i].hessian);
      batch[i].assign(points[i]);
    }
  });
}

Model as_equations(const Problem& restated, std::uint32_t flags) {
  Shape shape;
  shape.variables = restated.shape().variables;
  shape.residual_count = restated.size();
  shape.flags = flags | RAVINE_EQUATIONS;

  return Model::batched(std::move(shape), [&restated](const Batch& batch) {
    const bool derivatives = has(batch.want(), Want::gradient | Want::residual_jacobian);
    std::vector<Point> points =
        restated.evaluate(batch.points(), derivatives ? Want::constraint_jacobian : Want::values);
    for (std::size_t i = 0; i < points.size(); ++i) {
      Point& p = points[i];
      p.residuals = std::move(p.constraints);
      p.objective = dot(p.residuals, p.residuals);
      if (derivatives) {
        p.residual_jacobian = std::move(p.constraint_jacobian);
        p.gradient = 2.0 * transposed_times(p.residual_jacobian, p.residuals);
      }
      batch[i].assign(p);
    }
  });
}

/// The problem at one point alone.
Model pinned(const Problem& problem, const Vector& x) {
  Shape shape = problem.shape();
  for (std::size_t i = 0; i < x.size(); ++i) {
    Variable& variable = shape.variables[i];
    variable.lower = variable.upper = variable.start = x[i];
  }
  shape.residual_count = 0;
  shape.flags &= RAVINE_MAXIMIZE | RAVINE_NOISY | RAVINE_COSTLY;
  return Model::pointwise(std::move(shape), [&problem](const Call& call) {
    call.assign(problem.evaluate(to_vector(call.x)));
  });
}

/// The child's answer, or the best of them if it found several roots.
Point choose(const Problem& restated, const std::vector<Candidate>& found) {
  constexpr double distinct = 1e-3;
  Point chosen = restated.evaluate(found[0].x);
  for (const Candidate& other : found) {
    if (restated.is(RAVINE_NOISY) || !(std::sqrt(other.objective) <= restated.tolerance()))
      continue;
    if (relative_distance(restated, chosen.x, other.x) < distinct) continue;
    if (Point point = restated.evaluate(other.x); better(point, chosen)) chosen = std::move(point);
  }
  return chosen;
}

/// The steepest slope at `point`, or nothing if it is not stationary. Under noise that is judged
/// from the mean of fresh gradients.
std::optional<double> slope_left(const Problem& restated, const Point& point) {
  if (!restated.is(RAVINE_NOISY)) {
    return point.feasible ? std::optional(point.violation) : std::nullopt;
  }
  constexpr std::size_t samples = 50;
  ResidualAverage slopes(point.x.size());
  for (const Point& again : restated.evaluate(std::vector(samples, point.x))) {
    if (!again.failed) slopes.add(again.constraints);
  }
  if (!slopes.is_zero_within_noise()) return std::nullopt;
  return max_norm(slopes.mean());
}

Ending stationary(Stage& stage) {
  const Problem& problem = stage.problem();
  require_dense_matrices(stage, 8);
  const Model constrained = with_zero_slopes(problem);
  const Problem restated = stage.restate(constrained);
  const Model equations = as_equations(restated, flags_of_slopes(problem));

  std::vector<Candidate> starts = stage.candidates();
  for (Candidate& start : starts) start.objective = not_a_number;
  const Outcome outcome = stage.run(stage.option("pipeline").pipeline(), equations, starts);
  if (outcome.candidates.empty()) return stalled("the slopes have no value near the start");
  const Point point = choose(restated, outcome.candidates);
  const std::optional<double> slope = slope_left(restated, point);
  if (!slope) return {Status::infeasible, "found no stationary point"};

  const std::string kind = kind_of_point(problem, point.x);
  stage.publish("kind", kind);
  stage.publish("steepest_slope", *slope);
  const Model answer = pinned(problem, point.x);
  Point no_variables;
  no_variables.x.reserve(1);  // A batch must point at its x, even if that is empty.
  stage.restate(answer).update(no_variables);
  return converged("the stationary point is a " + kind);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("stationary", ravine::stationary)
