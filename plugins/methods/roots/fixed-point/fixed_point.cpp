// Simple iteration for x = φ(x), with relaxation ω: x ← (1 - ω) x + ω φ(x).
//
// Equation i is written `x[i] == φ`, so its residual is r = x - φ(x) and the step is -ω r. The
// iteration converges where it contracts: where the ratio q of one residual to the last is below 1.
//
// Departure: a step to a point that has no value is halved.
#include <ravine/plugin.hpp>

#include "numerics/local/equations.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// Tells an iteration that converges, if unevenly, from one that runs away or goes round.
class Watch {
 public:
  explicit Watch(double residual) : least_(residual) {}

  bool gives_up(double residual) {
    ++idle_;
    if (residual < 0.999 * least_) {
      least_ = residual;
      idle_ = 0;
    }
    return idle_ > 200 || residual > 1e12 * least_;
  }
  bool has_grown(double residual) const { return residual > 2 * least_; }

 private:
  double least_;
  int idle_ = 0;
};

Point step_from(const Problem& problem, const Point& point, double relaxation) {
  Point next;
  for (int halving = 0; halving < 30 && next.failed; ++halving, relaxation /= 2) {
    next = problem.evaluate(problem.clamp(point.x - relaxation * point.residuals));
  }
  return next;
}

Ending fixed_point(Stage& stage) {
  const Problem& problem = stage.problem();
  const double relaxation = stage.option("relaxation").number();
  if (relaxation == 0) stage.option("relaxation").reject("`relaxation` must not be 0; try 0.5");
  Point point = stage.start();
  Watch watch(norm(point.residuals));
  IterationLimit limit(stage);

  while (!has_arrived(stage, point, relaxation * point.residuals)) {
    if (!limit.allows_another()) return limit.ending();
    Point next = step_from(problem, point, relaxation);
    if (next.failed || next.x == point.x) break;
    const double residual = norm(next.residuals);
    const double contraction = residual / norm(point.residuals);
    point = std::move(next);
    stage.report(point, {{"residual", residual}, {"contraction", contraction}});
    stage.publish("contraction", contraction);
    if (watch.gives_up(residual)) break;
  }

  const bool diverged = !is_root(problem, point) && watch.has_grown(norm(point.residuals));
  stage.publish("diverged", diverged);
  return end_at(
      problem, point,
      std::string(diverged ? "the iteration diverges" : "the iteration does not contract") +
          ": try a smaller or a negative `relaxation`");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("fixed-point", ravine::fixed_point)
