// A start can mislead in several ways, so several kinds of draw take turns: it may lie in the wrong
// basin, have the right signs and the wrong magnitudes, be far too large, or be a near miss.
#include "new_start.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/steps.hpp"

namespace ravine {
namespace {

/// A uniform value of variable i. Where a bound is missing, it is within `reach` sizes of the
/// start.
double anywhere(Stage& stage, std::size_t i, double reach) {
  const Problem& problem = stage.problem();
  const Vector& start = stage.candidates()[0].x;
  const double lower = problem.lower()[i];
  const double upper = problem.upper()[i];
  const double radius =
      std::isfinite(upper - lower) ? infinity : reach * magnitude(problem, start, i);
  return stage.random().uniform(std::max(lower, start[i] - radius),
                                std::min(upper, start[i] + radius));
}

Vector scatter(Stage& stage, double reach) {
  Vector x(stage.problem().size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = anywhere(stage, i, reach);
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
      return scatter(stage, std::exp2(random.uniform(0, 3)));
  }
}

}  // namespace

Vector new_start(Stage& stage, std::size_t number, View best) {
  const Problem& problem = stage.problem();
  Vector x = draw(stage, number, best);
  // Clamping would crowd the starts on the bounds, where many models are degenerate.
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool inside = x[i] >= problem.lower()[i] && x[i] <= problem.upper()[i];
    if (!inside || std::isinf(x[i])) x[i] = anywhere(stage, i, 1);
  }
  return problem.clamp(std::move(x));
}

}  // namespace ravine
