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

/// A correction looks at the constraints within this multiple of the largest deviation.
constexpr double correction_reach = 100;
/// A sparse correction is solved again, with the sides that it ran into, at most this often.
constexpr int most_added_sides = 4;
/// A correction this much shorter than its trial's step is priced well by the gradient.
constexpr double short_correction = 1e-3;
/// A trial may owe this share of its gain to what is left to correct.
constexpr double owed_share = 0.01;
/// The error of a plane's offset, and of a normal from differences, in a dense program.
constexpr double plane_error = 1e-9;
/// A sparse program leaves out the sides that are more magnitudes away than this.
constexpr double sparse_reach = 10;
/// So far out along a ray, rounding alone can exceed the feasibility tolerance.
constexpr double far_out = 1e6;

bool holds(const Hold& hold, std::size_t j) {
  return !hold.targets.empty() && !std::isnan(hold.targets[j]);
}

}  // namespace

double ExaminedPoint::deviation(const Point& point, const Hold& hold, std::size_t j) const {
  const double off = point.constraints[j] - (holds(hold, j) ? hold.targets[j] : level(j));
  if (off <= 0 && !holds(hold, j) && !problem_.is_equality(j)) return off;
  double terms = 0;
  for (std::size_t k = normals_.pattern.begin(j); k < normals_.pattern.end(j); ++k) {
    const std::size_t i = normals_.pattern.column(k);
    terms += std::abs(normals_.packed[k] * point.x[i] / magnitudes_[i]);
  }
  return std::abs(off) <= 4 * problem_.precision() * terms * steepness_[j] ? 0 : off;
}

/// As a distance. Infinite for a broken constraint that has no slope.
double ExaminedPoint::largest_deviation(const Point& point, const Hold& hold) const {
  double largest = 0;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    double off = deviation(point, hold, j);
    if (holds(hold, j) || problem_.is_equality(j)) off = std::abs(off);
    if (off > 0) largest = std::max(largest, off / steepness_[j]);
  }
  return largest;
}

Polyhedron ExaminedPoint::polyhedron(const Point& from, const Hold& hold, double radius,
                                     double reach) const {
  Polyhedron near;
  QuadraticProgram& program = near.program;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    const double offset = deviation(from, hold, j) / steepness_[j] / radius;
    const bool equality = holds(hold, j) || problem_.is_equality(j);
    if (steepness_[j] == 0 || (!equality && offset < -reach)) continue;
    near.rows.push_back(j);
    program.offsets.push_back(offset);
    program.equality.push_back(equality);
  }
  program.normals = Matrix(near.rows.size(), size());
  for (std::size_t k = 0; k < near.rows.size(); ++k) {
    add_row(program.normals.row(k), 1, normals_, near.rows[k]);
  }
  program.gradient.assign(size(), 0);
  program.lower = step_between(from.x, problem_.lower()) / radius;
  program.upper = step_between(from.x, problem_.upper()) / radius;
  for (std::size_t i = 0; i < hold.variables.size(); ++i) {
    if (hold.variables[i]) program.lower[i] = program.upper[i] = 0;
  }
  program.tolerance = plane_error;
  program.precision = problem_.has_exact_gradients() ? 0 : plane_error;
  return near;
}

SparseProgram ExaminedPoint::sparse_program(double radius, double slope) const {
  const auto within_reach = [&](double distance) {
    return std::abs(distance) <= sparse_reach ? distance / radius : distance * infinity;
  };
  SparseProgram program;
  program.gradient = gradient_ / slope;
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    program.equality.push_back(problem_.is_equality(j));
    program.offsets.push_back(
        steepness_[j] > 0 ? within_reach(deviation(point_, {}, j) / steepness_[j]) : -infinity);
  }
  program.lower = step_between(point_.x, problem_.lower());
  program.upper = step_between(point_.x, problem_.upper());
  for (std::size_t i = 0; i < size(); ++i) {
    program.lower[i] = problem_.is_discrete(i) ? 0 : within_reach(program.lower[i]);
    program.upper[i] = problem_.is_discrete(i) ? 0 : within_reach(program.upper[i]);
  }
  program.horizon = sparse_reach / radius;
  return program;
}

std::optional<Vector> ExaminedPoint::correction(const Point& point, Hold& hold,
                                                double radius) const {
  const bool all_held = std::ranges::count(hold.variables, true) == std::ssize(magnitudes_);
  if (all_held || !std::isfinite(radius)) return std::nullopt;
  if (has_sparse_constraints()) return sparse_correction(point, hold);
  auto step = shortest_step(problem_, polyhedron(point, hold, radius, correction_reach).program);
  if (!step) return std::nullopt;
  return radius * std::move(step->x);
}

/// A side that is broken, before the step or by it, is held from then on. So successive
/// corrections mostly share one factorisation.
Vector ExaminedPoint::sparse_correction(const Point& point, Hold& hold) const {
  const std::size_t m = problem_.constraint_count();
  hold.targets.resize(m, not_a_number);
  hold.variables.resize(size());
  const Vector lower = step_between(point.x, problem_.lower());
  const Vector upper = step_between(point.x, problem_.upper());
  Vector step(size());
  for (int round = 0; round <= most_added_sides; ++round) {
    bool has_grown = round == 0;
    Vector onto_bounds(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double allowed = std::clamp(step[i], lower[i], upper[i]);
      const bool crosses = std::abs(allowed - step[i]) > epsilon;
      has_grown = has_grown || crosses;
      hold.variables[i] = hold.variables[i] || crosses || problem_.is_discrete(i);
      if (hold.variables[i]) onto_bounds[i] = allowed;
    }
    std::vector<bool> rows(m);
    Vector changes(m);
    for (std::size_t j = 0; j < m; ++j) {
      if (steepness_[j] == 0) continue;
      changes[j] = -deviation(point, hold, j) / steepness_[j];
      rows[j] = holds(hold, j) || problem_.is_equality(j);
      if (rows[j] || row_times(normals_, j, step) <= changes[j] + (round > 0 ? epsilon : 0))
        continue;
      hold.targets[j] = level(j);
      rows[j] = has_grown = true;
    }
    if (!has_grown) break;
    step = projector().nearest_step(hold.variables, rows, std::move(onto_bounds), changes);
  }
  return step;
}

bool ExaminedPoint::counts_as_feasible(const Point& point) const {
  if (point.feasible) return true;
  bool is_far = distance(point.x) > far_out;
  for (std::size_t i = 0; i < size(); ++i) {  // The search itself may have run away.
    is_far = is_far || std::abs(point.x[i]) > far_out * far_out * problem_.scale()[i];
  }
  return is_far && largest_deviation(point, {}) == 0;
}

Trial ExaminedPoint::attempt(Vector x, Hold hold) {
  const double length = distance(x);
  double previous = infinity;
  for (int corrections = 0; corrections <= most_corrections; ++corrections) {
    Point point = problem_.evaluate(std::move(x));
    if (point.failed) {
      note_failure(point);
      break;
    }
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

    const double gain = fall - dot(gradient_, *step);
    // Among dependent rows, the step may be far shorter than the deviation that it leaves.
    const double left = std::max(norm(*step), off);
    const double doubt = norm(gradient_) * left;
    if (left <= std::max(short_correction * length, 4 * epsilon)) {
      // The price errs by about as much as the gradient changes over the trial's step.
      const double price_error = doubt * std::min(1.0, 10 * length);
      if (gain + price_error < -noise_) return {std::move(point), gain};
      if (point.feasible && doubt <= owed_share * std::abs(gain) + noise_) {
        return remember({std::move(point), gain});
      }
    }
    previous = off;
    x = displaced(point.x, *step, 1);
  }
  return {};
}

}  // namespace ravine::verdict
