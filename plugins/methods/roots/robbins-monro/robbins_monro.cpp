// Robbins and Monro's stochastic approximation: a root of r(x) from noisy values of it.
//
//   x ← x - a / k^p · r(x),   1/2 < p ≤ 1
//
// The gains sum to infinity, so any distance can be covered, and their squares do not, so the noise
// averages out: Dvoretzky's conditions. Equation i moves variable i. The count k rises at every
// step, or by Kesten's rule only when the residual changes sign. The best a is 1/r′ at the root.
//
// Under noise the smallest residual seen is only the luckiest, so the answer is the last iterate.
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/local/equations.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// 1/r′ for each equation, from a difference that is wide enough to stand out from noise.
Vector estimate_gains(const Problem& problem, const Point& start) {
  Vector gains(problem.size());
  for (std::size_t i = 0; i < gains.size(); ++i) {
    double reach = magnitude(problem, start.x, i) / 2;
    for (int attempt = 0; attempt < 10 && !std::isnormal(gains[i]); ++attempt, reach /= 2) {
      // Uneven, so that a start at the bottom of a symmetric residual has a slope too.
      std::vector<Vector> xs(2, start.x);
      xs[0][i] -= reach / 2;
      xs[1][i] += reach;
      for (Vector& x : xs) x = problem.clamp(std::move(x));
      const std::vector<Point> ends = problem.evaluate(std::move(xs));
      if (ends[0].failed || ends[1].failed) continue;
      gains[i] = (ends[1].x[i] - ends[0].x[i]) / (ends[1].residuals[i] - ends[0].residuals[i]);
    }
    if (!std::isnormal(gains[i])) gains[i] = 1;
  }
  return gains;
}

Ending robbins_monro(Stage& stage) {
  const Problem& problem = stage.problem();
  const std::size_t n = problem.size();
  const bool noisy = problem.is(RAVINE_NOISY);
  const Node gain = stage.option("gain");
  if (gain && gain.number() == 0) gain.reject("`gain` must not be 0; leave it out for an estimate");
  const bool kesten = stage.option("kesten") ? stage.option("kesten").flag() : !gain && !noisy;
  const double exponent = stage.option("exponent").number();
  const std::size_t iterations = stage.option("iterations").count();

  Point point = stage.start();
  const Vector gains = gain ? Vector(n, gain.number()) : estimate_gains(problem, point);
  Vector counts(n, 1);
  Vector step(n);
  ResidualAverage later_half(n);

  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    for (std::size_t i = 0; i < n; ++i) {
      // An estimated gain may be far too large, and one wild step would take an age to undo.
      const double longest = gain ? infinity : magnitude(problem, point.x, i);
      step[i] = std::clamp(-gains[i] / std::pow(counts[i], exponent) * point.residuals[i], -longest,
                           longest);
    }
    if (!noisy && has_arrived(stage, point, step)) return converged("the equations hold");

    Point next = problem.evaluate(problem.clamp(point.x + step));
    for (std::size_t i = 0; i < n; ++i) {
      if (!kesten || next.failed || next.residuals[i] * point.residuals[i] < 0) ++counts[i];
    }
    if (next.failed) continue;
    point = std::move(next);
    if (2 * iteration >= iterations) later_half.add(point.residuals);
    stage.keep(candidate(point));
    stage.report(point, {{"residual", max_norm(point.residuals)}, {"step", norm(step)}});
  }

  stage.publish("mean_residuals", later_half.mean());
  if (noisy && later_half.is_zero_within_noise()) {
    return converged("the mean residual is zero within the noise");
  }
  if (!noisy && is_root(problem, point)) return converged("the equations hold");
  return {Status::budget, "made its " + std::to_string(iterations) + " iterations"};
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("robbins-monro", ravine::robbins_monro)
