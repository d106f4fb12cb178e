// A start can mislead in several ways, so several kinds of draw take turns: it may lie in the wrong
// basin, have the right signs and the wrong magnitudes, be far too large, or be a near miss.
#include "new_start.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// The value at this share of variable i's range. Where a bound is missing, the range ends `reach`
/// sizes from the start.
double at_share(const Stage& stage, std::size_t i, double reach, double share) {
  const Problem& problem = stage.problem();
  const Vector& start = stage.candidates()[0].x;
  double lower = problem.lower()[i];
  double upper = problem.upper()[i];
  if (!std::isfinite(upper - lower)) {
    lower = std::max(lower, start[i] - reach * magnitude(problem, start, i));
    upper = std::min(upper, start[i] + reach * magnitude(problem, start, i));
  }
  return lower + share * (upper - lower);
}

/// Uniform points, in antithetic pairs, so that each variable is seen on both sides of its range.
Vector scatter(const Stage& stage, std::size_t count) {
  Random random(mix_seed(stage.raw()->seed, count / 2));
  const double reach = count < 2 ? 8 : std::exp2(random.uniform(0, 3));
  Vector x(stage.problem().size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double share = random.uniform();
    x[i] = at_share(stage, i, reach, count % 2 == 0 ? share : 1 - share);
  }
  return x;
}

/// Each variable times its own random factor. `spread` is the deviation of its logarithm.
Vector rescale(Stage& stage, Vector x, double spread) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double change = spread * stage.random().normal();
    x[i] = x[i] == 0 ? change * stage.problem().scale()[i] : x[i] * std::exp(change);
  }
  return x;
}

/// Each variable moved by up to `reach` times its size.
Vector shake(Stage& stage, Vector x, double reach) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] += reach * magnitude(stage.problem(), x, i) * stage.random().uniform(-1, 1);
  }
  return x;
}

/// The mirror image of x in the middle of the box, or without one, in zero.
Vector opposite(const Problem& problem, Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    x[i] = std::isfinite(upper - lower) ? lower + (upper - x[i]) : -x[i];
  }
  return x;
}

Vector draw(Stage& stage, std::size_t number, View best) {
  const Vector& start = stage.candidates()[0].x;
  Random& random = stage.random();
  const double shrinkage = std::pow(10.0, random.uniform(-2.5, -0.5));
  if (number == 1) return shake(stage, opposite(stage.problem(), to_vector(best)), 0.1);
  switch (number % 6) {
    case 0:
      return rescale(stage, start, random.uniform(0.3, 1.5));
    case 1:
      return shake(stage, to_vector(best), random.uniform(0.2, 1.5));
    case 3:
      return shrinkage * shake(stage, start, 3);
    case 4:
      return shrinkage * rescale(stage, start, 0.3);
    default:
      return scatter(stage, number / 3);
  }
}

}  // namespace

Vector new_start(Stage& stage, std::size_t number, View best) {
  const Problem& problem = stage.problem();
  Vector x = draw(stage, number, best);
  // Clamping would crowd the starts on the bounds, where many models are degenerate.
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool inside = x[i] >= problem.lower()[i] && x[i] <= problem.upper()[i];
    if (!inside || std::isinf(x[i])) x[i] = at_share(stage, i, 1, stage.random().uniform());
  }
  return problem.clamp(std::move(x));
}

}  // namespace ravine
