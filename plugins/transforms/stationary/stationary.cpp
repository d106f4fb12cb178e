// A stationary point of f, by a root finder on ∇f = 0, whose Jacobian is the Hessian.
//
// Such a point need not be the lowest that is seen on the way. So the run is restated as
// "f, subject to ∇f = 0": its objective is still f, only stationary points are feasible, and its
// violation is the steepest slope. The child sees those constraints as its equations.
#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/decompositions.hpp"
#include "numerics/limits.hpp"
#include "numerics/steps.hpp"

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
    if (has(batch.want(), Want::constraint_jacobian)) want = want | Want::hessian;
    if (has(batch.want(), Want::output_jacobian)) want = want | Want::output_jacobian;
    std::vector<Point> points = problem.evaluate(batch.points(), want);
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

/// By the signs of the Hessian's eigenvalues, in the user's sign of f.
std::string kind_of(const Problem& problem, const Point& point) {
  if (point.failed) return "degenerate point";
  Matrix hessian = point.constraint_jacobian;
  const double sign = problem.is(RAVINE_MAXIMIZE) ? -1 : 1;
  double slope = 0;
  for (std::size_t i = 0; i < hessian.rows(); ++i) {
    const double unit = magnitude(problem, point.x, i);
    slope = std::max(slope, std::abs(point.constraints[i]) * unit);
    for (std::size_t j = 0; j < hessian.rows(); ++j) {
      hessian(i, j) *= sign * unit * magnitude(problem, point.x, j);
    }
  }
  const Vector curvatures = symmetric_spectrum(hessian).values;
  // A curvature has no sign if it is lost in the Hessian's error, or if it is only due to the
  // slope that is left, as when x³ is approached from one side.
  const double error = problem.has_exact_hessians() ? 1e-12 : 1e-5;
  const double flat = std::max({error * max_norm(curvatures), 1e3 * slope, problem.tolerance()});
  const double least = curvatures.front();
  const double most = curvatures.back();
  if (least > flat) return "minimum";
  if (most < -flat) return "maximum";
  return least < -flat && most > flat ? "saddle" : "degenerate point";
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

  const Point point = restated.evaluate(outcome.candidates[0].x, Want::constraint_jacobian);
  stage.keep(candidate(point));
  if (!point.feasible) return {Status::infeasible, "found no stationary point"};
  const std::string kind = kind_of(problem, point);
  stage.publish("kind", kind);
  return converged("the stationary point is a " + kind);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("stationary", ravine::stationary)
