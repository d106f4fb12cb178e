// Bringing a trial back to the constraints, so that its value can be held against the examined
// point's.
//
// Each correction δ is the shortest step to the constraints' planes, with the examined point's
// normals: a chord method, which costs one value a step. The price of what is left to correct is
// ∇f·δ.
#include <algorithm>
#include <cmath>

#include "examined_point.hpp"
#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

bool holds(const Hold& hold, std::size_t j) {
  return !hold.targets.empty() && !std::isnan(hold.targets[j]);
}

}  // namespace

double ExaminedPoint::deviation(const Point& point, const Hold& hold, std::size_t j) const {
  const double off = point.constraints[j] - (holds(hold, j) ? hold.targets[j] : level(j));
  if (off <= 0 && !holds(hold, j) && !problem_.is_equality(j)) return off;
  double terms = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    terms += std::abs(normals_(j, i) * point.x[i] / magnitudes_[i]);
  }
  return std::abs(off) <= 4 * problem_.precision() * terms ? 0 : off;
}

/// As a distance. Infinite for a broken constraint that has no slope.
double ExaminedPoint::largest_deviation(const Point& point, const Hold& hold) const {
  double largest = 0;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    double off = deviation(point, hold, j);
    if (holds(hold, j) || problem_.is_equality(j)) off = std::abs(off);
    if (off > 0) largest = std::max(largest, off / normal_lengths_[j]);
  }
  return largest;
}

Polyhedron ExaminedPoint::polyhedron(const Point& from, const Hold& hold, double radius,
                                     double reach) const {
  Polyhedron near;
  QuadraticProgram& program = near.program;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    const double offset = deviation(from, hold, j) / normal_lengths_[j] / radius;
    const bool equality = holds(hold, j) || problem_.is_equality(j);
    if (normal_lengths_[j] == 0 || (!equality && offset < -reach)) continue;
    near.rows.push_back(j);
    program.offsets.push_back(offset);
    program.equality.push_back(equality);
  }
  program.normals = Matrix(near.rows.size(), size());
  for (std::size_t k = 0; k < near.rows.size(); ++k) {
    const std::size_t j = near.rows[k];
    add_scaled(program.normals.row(k), 1, to_vector(normals_.row(j)) / normal_lengths_[j]);
  }
  program.gradient.assign(size(), 0);
  program.lower = step_between(from.x, problem_.lower()) / radius;
  program.upper = step_between(from.x, problem_.upper()) / radius;
  for (std::size_t i = 0; i < hold.variables.size(); ++i) {
    if (hold.variables[i]) program.lower[i] = program.upper[i] = 0;
  }
  program.tolerance = 1e-9;
  program.precision = problem_.has_exact_gradients() ? 0 : 1e-9;
  return near;
}

std::optional<Vector> ExaminedPoint::correction(const Point& point, const Hold& hold,
                                                double radius) const {
  if (!std::isfinite(radius)) return std::nullopt;
  auto step = shortest_step(polyhedron(point, hold, radius, 100).program);
  if (!step) return std::nullopt;
  return radius * std::move(step->x);
}

/// Far out along a ray, rounding alone can exceed the tolerance.
bool ExaminedPoint::counts_as_feasible(const Point& point) const {
  return point.feasible || (distance(point.x) > 1e6 && largest_deviation(point, {}) == 0);
}

Trial ExaminedPoint::attempt(Vector x, const Hold& hold) {
  constexpr int most_corrections = 8;
  const double length = distance(x);
  double previous = infinity;
  for (int corrections = 0; corrections <= most_corrections; ++corrections) {
    Point point = problem_.evaluate(std::move(x));
    met_failure_ = met_failure_ || point.failed;
    if (point.failed) break;
    const double fall = point_.objective - point.objective;
    const double off = largest_deviation(point, hold);
    if (off == 0) {
      if (!counts_as_feasible(point)) break;
      return remember({std::move(point), fall});
    }
    const std::optional<Vector> step =
        off < previous / 2 ? correction(point, hold, off) : std::nullopt;
    if (!step) {  // It cannot be held, but it may be good as it is.
      if (!point.feasible || largest_deviation(point, {}) > 0) break;
      return remember({std::move(point), fall});
    }

    const double price = dot(gradient_, *step);
    const double gain = fall - price;
    const double doubt = norm(gradient_) * norm(*step);
    const bool close = norm(*step) <= 1e-3 * length;
    if (close && gain + doubt * std::min(1.0, 10 * length) < -noise_)
      return {std::move(point), gain};
    if (close && point.feasible && doubt <= 0.01 * std::abs(gain) + noise_) {
      return remember({std::move(point), gain});
    }
    previous = off;
    x = displaced(point.x, *step, 1);
  }
  return {};
}

}  // namespace ravine::verdict
