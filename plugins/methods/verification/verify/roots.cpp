// Near a root of multiplicity m, each Newton step is (m - 1) / m of the one before, or less. Where
// the residuals only fade with distance, the steps go on in one direction and do not shrink, and
// the equations look just as well met far beyond.
#include "roots.hpp"

#include <cmath>

#include "examined_point.hpp"
#include "numerics/linalg/decompositions.hpp"
#include "numerics/scaling/magnitudes.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::verdict {
namespace {

constexpr std::size_t most_jacobian_entries = 250'000;
/// A Newton step shorter than this shows a root, and one shorter than the second is not taken.
constexpr double settled_step = 1e-6;
constexpr double idle_root_step = 1e-12;
/// A step that is less than this share of the one before is closing in on a root, of a multiplicity
/// up to 12. Higher ones are told by the leap.
constexpr double shrinking = 0.92;
constexpr int steady_steps = 3;
/// After steady steps, the equations are tried this many steps farther on.
constexpr double leap = 100;
/// A step that the bounds cut by more than this has left the search's range.
constexpr double cut_by_bounds = 1e-3;

/// In units of `sizes`. Empty if there are no derivatives at `x`.
Vector newton_step(const Problem& problem, const Vector& x, const Vector& sizes) {
  if (problem.size() * problem.residual_count() > most_jacobian_entries) {
    const Point point = problem.evaluate(x, Want::gradient);  // Newton's step for |r| = 0.
    if (point.failed) return {};
    const Vector slopes = times(point.gradient, sizes);
    return norm(slopes) > 0 ? -2 * point.objective / norm(slopes) * unit(slopes) : Vector();
  }
  Point point = problem.evaluate(x, Want::residual_jacobian);
  if (point.failed) return {};
  // An equation that has all but faded away must count as much as the others.
  Matrix jacobian(problem.residual_count(), problem.size());
  for (std::size_t k = 0; k < jacobian.rows(); ++k) {
    const Vector row = times(to_vector(point.residual_jacobian.row(k)), sizes);
    add_scaled(jacobian.row(k), 1, unit(row));
    point.residuals[k] = norm(row) > 0 ? -point.residuals[k] / norm(row) : 0;
  }
  return least_squares(jacobian, point.residuals);
}

}  // namespace

bool solves_equations(const Problem& problem, const Point& point) {
  return problem.is(RAVINE_EQUATIONS) && point.feasible &&
         max_norm(point.residuals) <= problem.tolerance();
}

Ending judge_root(const Problem& problem, Point point) {
  Ending root = converged("the equations are solved");
  if (max_norm(point.residuals) == 0) return root;
  Vector sizes;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    sizes.push_back(problem.is_discrete(i) ? 0 : magnitude(problem, point.x, i));
  }
  const auto advance = [&](const Vector& step) {
    const Vector x = point.x + times(step, sizes);
    point = problem.evaluate(problem.clamp(x));
    return solves_equations(problem, point) &&
           relative_distance(problem, x, point.x) < cut_by_bounds;
  };

  Vector last;
  for (int steps = 0; steps < steady_steps; ++steps) {
    Vector step = newton_step(problem, point.x, sizes);
    if (!(norm(step) > idle_root_step)) return root;
    if (!advance(step) || norm(step) < settled_step) return root;
    if (!last.empty() && dot(step, last) < shrinking * dot(last, last)) return root;
    last = std::move(step);
  }
  // The other variables have settled, and their rounding must not be magnified.
  const double longest = max_norm(last);
  std::size_t runaway = 0;
  for (std::size_t i = 0; i < last.size(); ++i) {
    if (std::abs(last[i]) < settled_step * longest) last[i] = 0;
    if (std::abs(last[i]) == longest) runaway = i;
  }
  if (!advance(leap * last)) return root;
  const Vector beyond = newton_step(problem, point.x, sizes);
  if (!beyond.empty() && dot(beyond, last) < -dot(last, last)) return root;  // It leapt over one.
  return {Status::infeasible, "this is no root: the residuals only fade as `" +
                                  std::string(problem.name(runaway)) +
                                  (last[runaway] > 0 ? "` rises" : "` falls") + " without end"};
}

}  // namespace ravine::verdict
