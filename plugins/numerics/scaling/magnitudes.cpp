#include "numerics/scaling/magnitudes.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/slopes.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {

Magnitudes Magnitudes::unit(const Problem& problem) {
  return {Vector(problem.size(), 1), 1, Vector(problem.constraint_count(), 1)};
}

Magnitudes Magnitudes::at(const Problem& problem, Point point) {
  const double objective = std::abs(point.objective);
  const Vector constraints = point.constraints;
  problem.update(point, slopes_for(problem));

  Magnitudes sizes = unit(problem);
  for (std::size_t i = 0; i < problem.size(); ++i) {
    sizes.variables[i] = magnitude(problem, point.x, i);
  }
  const auto usable = [](double size) { return std::isnormal(size) ? size : 1; };

  const double slope = point.failed ? 0 : norm(times(sizes.variables, point.gradient));
  const double noise =
      problem.has_exact_gradients() ? problem.precision() : std::sqrt(problem.precision());
  sizes.objective = usable(slope > noise * objective ? slope : objective);
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    Vector changes;
    for_slopes(problem, point, j,
               [&](std::size_t i, double along) { changes.push_back(sizes.variables[i] * along); });
    sizes.constraints[j] =
        usable(std::max(point.failed ? 0 : norm(changes), std::abs(constraints[j])));
  }
  return sizes;
}

double excess(const Problem& problem, const Point& point, std::size_t j) {
  const double value = point.constraints[j];
  return problem.is_equality(j) ? std::abs(value) : std::max(value, 0.0);
}

double relative_violation(const Problem& problem, const Point& point,
                          const Magnitudes& magnitudes) {
  if (point.failed) return infinity;
  double largest = 0;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    largest = std::max(largest, excess(problem, point, j) / magnitudes.constraints[j]);
  }
  return largest;
}

Vector jostled(const Problem& problem, Vector x, Random& random) {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] += 0.01 * random.normal() * magnitude(problem, x, i);
  return problem.clamp(std::move(x));
}

Vector times(Vector a, View b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] *= b[i];
  return a;
}

std::uint32_t inherited_flags(const Problem& parent) {
  constexpr std::uint32_t passed_on = RAVINE_ESTIMATED_GRADIENTS | RAVINE_ESTIMATED_HESSIANS |
                                      RAVINE_NOISY | RAVINE_COSTLY | RAVINE_BATCHED;
  return (parent.raw()->flags & passed_on) | RAVINE_GRADIENTS;
}

}  // namespace ravine
