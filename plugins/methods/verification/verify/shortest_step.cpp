// A small program goes to the dense solver. A large one is solved through its dual, which has one
// unknown λ for each constraint and needs no n by n matrix:
//
//   x(λ) = clamp(-g - Aᵀλ),   maximise  q(λ) = ½|x|² + gᵀx + λᵀ(Ax + b).
//
// q is concave and piecewise quadratic, so Newton's method ends once it is on the right piece.
#include "shortest_step.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::verdict {
namespace {

constexpr std::size_t most_dense_variables = 100;

struct DualPoint {
  DualPoint(const QuadraticProgram& program, Vector multipliers) {
    const Vector unbounded = -(program.gradient + transposed_times(program.normals, multipliers));
    solution = {unbounded, std::move(multipliers), {}};
    Vector& x = solution.x;
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = std::clamp(x[i], program.lower[i], program.upper[i]);
    }
    solution.bound_multipliers = unbounded - x;
    excess = program.normals * x + program.offsets;
    value = dot(x, x) / 2 + dot(program.gradient, x) + dot(solution.multipliers, excess);
    for (std::size_t j = 0; j < excess.size(); ++j) {
      const bool binds = program.equality[j] || solution.multipliers[j] > 0;
      error = std::max(error, binds ? std::abs(excess[j]) : excess[j]);
    }
  }

  QuadraticSolution solution;
  Vector excess;  ///< Ax + b, the gradient of q.
  double value = 0;
  double error = 0;
};

/// Newton's step for λ, kept from making an inequality's multiplier negative.
std::optional<QuadraticSolution> dual_step(const QuadraticProgram& program, const DualPoint& at) {
  const std::size_t m = program.offsets.size();
  Matrix free = program.normals;
  for (std::size_t j = 0; j < m; ++j) {
    for (std::size_t i = 0; i < free.columns(); ++i) {
      if (at.solution.bound_multipliers[i] != 0) free(j, i) = 0;
    }
  }
  QuadraticProgram step{free * transposed(free), -at.excess};
  for (std::size_t j = 0; j < m; ++j) {
    step.hessian(j, j) += 1e-10;  // Rows may depend on one another, or have no free variable.
    step.lower.push_back(program.equality[j] ? -infinity : -at.solution.multipliers[j]);
  }
  return solve(step);
}

std::optional<QuadraticSolution> solve_dual(const QuadraticProgram& program) {
  DualPoint at(program, Vector(program.offsets.size()));
  for (int iteration = 0; iteration < 100 && at.error > 1e-10; ++iteration) {
    const auto step = dual_step(program, at);
    if (!step) break;
    double share = 1;
    for (; share > 1e-16; share /= 4) {
      DualPoint next(program, at.solution.multipliers + share * step->x);
      if (next.value <= at.value && next.error >= at.error / 2) continue;
      at = std::move(next);
      break;
    }
    if (share <= 1e-16) break;
  }
  if (at.error > 1e-6) return std::nullopt;
  return std::move(at.solution);
}

}  // namespace

std::optional<QuadraticSolution> shortest_step(QuadraticProgram program) {
  const std::size_t n = program.gradient.size();
  const std::size_t m = program.offsets.size();
  if (m == 0 || (n > most_dense_variables && n > 2 * m)) return solve_dual(program);
  program.hessian = identity(n);
  return solve(program);
}

}  // namespace ravine::verdict
