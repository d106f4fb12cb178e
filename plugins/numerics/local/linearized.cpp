#include "numerics/local/linearized.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/local/sparse_planes.hpp"
#include "numerics/scaling/slopes.hpp"

namespace ravine {
namespace {

bool marked(const std::vector<bool>& marks, std::size_t i) { return !marks.empty() && marks[i]; }

double distance_to(const Surface& surface, const Problem& problem, const Point& point,
                   const Magnitudes& sizes) {
  if (point.failed) return infinity;
  Vector misses(problem.constraint_count());
  for (std::size_t j = 0; j < misses.size(); ++j) {
    misses[j] = marked(surface.constraints, j) ? point.constraints[j] : excess(problem, point, j);
    misses[j] /= sizes.constraints[j];
  }
  return norm(misses);
}

/// Lets each plane give way by s, at the price s² / (2 damping).
QuadraticProgram with_slack(QuadraticProgram program, double damping) {
  const std::size_t n = program.gradient.size();
  const std::size_t m = program.offsets.size();
  Matrix normals(m, n + m);
  for (std::size_t j = 0; j < m; ++j) {
    std::copy_n(program.normals.row(j).begin(), n, normals.row(j).begin());
    normals(j, n + j) = -std::sqrt(damping);
  }
  program.normals = std::move(normals);
  program.hessian = identity(n + m);
  program.gradient.resize(n + m);
  program.lower.resize(n + m, -infinity);
  program.upper.resize(n + m, infinity);
  return program;
}

/// Makes a program, dense or sparse, that of the shortest step to the surface.
template <class Program>
Program aimed_at(const Surface& surface, Program program) {
  std::fill(program.gradient.begin(), program.gradient.end(), 0);
  for (std::size_t j = 0; j < program.offsets.size(); ++j) {
    if (marked(surface.constraints, j)) program.equality[j] = true;
  }
  for (std::size_t i = 0; i < program.gradient.size(); ++i) {
    if (marked(surface.variables, i)) program.lower[i] = program.upper[i] = 0;
  }
  return program;
}

/// Moves the planes that are broken, and the equalities, so that they pass through the point.
template <class Program>
Program taken_as_feasible(Program program) {
  for (std::size_t j = 0; j < program.offsets.size(); ++j) {
    if (program.equality[j] || program.offsets[j] > 0) program.offsets[j] = 0;
  }
  return program;
}

bool has_packed_slopes(const Point& point) {
  return point.constraint_jacobian.empty() && !point.constraints.empty();
}

Point step_towards(const Surface& surface, const Problem& problem, const Point& point,
                   const Magnitudes& sizes, double damping) {
  std::optional<QuadraticSolution> step;
  if (has_sparse_constraints(problem)) {
    step = aimed_at(surface, SparsePlanes(problem, point, sizes)).solve(damping);
  } else {
    const QuadraticProgram program = aimed_at(surface, linearize(problem, point, sizes));
    step = solve(damping > 0 ? with_slack(program, damping) : program);
  }
  if (!step) return {};
  step->x.resize(problem.size());
  return problem.evaluate(problem.clamp(point.x + times(step->x, sizes.variables)));
}

}  // namespace

QuadraticProgram linearize(const Problem& problem, const Point& point, const Magnitudes& sizes) {
  const std::size_t n = problem.size();
  const std::size_t m = problem.constraint_count();
  QuadraticProgram program{identity(n), times(point.gradient, sizes.variables) / sizes.objective,
                           Matrix(m, n)};
  for (std::size_t j = 0; j < m; ++j) {
    const Vector slopes = times(sizes.variables, point.constraint_jacobian.row(j));
    add_scaled(program.normals.row(j), 1 / sizes.constraints[j], slopes);
    program.offsets.push_back(point.constraints[j] / sizes.constraints[j]);
    program.equality.push_back(problem.is_equality(j));
  }
  for (std::size_t i = 0; i < n; ++i) {
    const bool held = problem.is_discrete(i);
    program.lower.push_back(held ? 0 : (problem.lower()[i] - point.x[i]) / sizes.variables[i]);
    program.upper.push_back(held ? 0 : (problem.upper()[i] - point.x[i]) / sizes.variables[i]);
  }
  program.precision = problem.has_exact_gradients() ? 0 : std::sqrt(problem.precision());
  return program;
}

Stationarity stationarity(const Problem& problem, const Point& point, const Magnitudes& sizes) {
  if (point.failed) return {};
  auto projection = has_packed_slopes(point)
                        ? taken_as_feasible(SparsePlanes(problem, point, sizes)).solve(0)
                        : solve(taken_as_feasible(linearize(problem, point, sizes)));
  if (!projection) return {};
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    projection->multipliers[j] *= sizes.objective / sizes.constraints[j];
  }
  return {projection->multipliers, norm(projection->x)};
}

void publish_multipliers(const Stage& stage, View multipliers) {
  if (multipliers.empty()) return;
  Value named = Value::map();
  for (std::size_t j = 0; j < multipliers.size(); ++j) {
    named.set(stage.problem().raw()->constraint_names[j], multipliers[j]);
  }
  stage.publish("multipliers", named);
}

Point restore(const Problem& problem, Point point, int attempts, const Surface& surface) {
  constexpr double least_damping = 1e-6;
  constexpr double most_damping = 1e6;
  if (point.failed || distance_to(surface, problem, point, Magnitudes::unit(problem)) == 0) {
    return point;
  }
  const double noise = 10 * problem.precision();
  Magnitudes sizes;
  Point sloped;
  for (double damping = 0; attempts > 0 && damping < most_damping; --attempts) {
    if (sloped.x != point.x) {
      sloped = problem.evaluate(point.x, slopes_for(problem));
      if (sloped.failed) break;
      sizes = Magnitudes::at(problem, sloped);
    }
    const double distance = distance_to(surface, problem, point, sizes);
    if (distance <= noise && point.feasible) break;

    Point trial = step_towards(surface, problem, sloped, sizes, damping);
    const double remaining = distance_to(surface, problem, trial, sizes);
    if (remaining < (1 - 1e-6) * distance) {
      point = std::move(trial);
      if (remaining <= noise && point.feasible) break;
      damping = damping > least_damping ? damping / 10 : 0;
    } else if (point.feasible && distance < std::sqrt(noise)) {
      break;  // What is left is the model's rounding.
    } else {
      damping = std::max(30 * damping, least_damping);
    }
  }
  return point;
}

}  // namespace ravine
