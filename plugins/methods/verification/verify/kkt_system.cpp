// With S and C positive the matrix is quasi-definite, and has factors LDLᵀ in any order (Vanderbei,
// SIAM Journal on Optimization 5, 1995). Rigid rows are therefore given a little compliance in the
// factors, and a few iterations of the generalised conjugate residual method take it out again.
#include "kkt_system.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace ravine::verdict {
namespace {

/// Even a rigid row has this compliance, so that dependent rows leave the system solvable.
constexpr double least_compliance = 1e-13;
/// Without pivoting, a pivot is lost in rounding unless stiffness times compliance is this large.
constexpr double least_pivot_product = 16 * epsilon;
constexpr double solved_residual = 1e-12;
constexpr std::size_t most_refinements = 12;

std::vector<Entry> with_normals(std::vector<Entry> entries, const SparseMatrix& normals,
                                std::size_t n) {
  normals.for_each([&](std::size_t j, std::size_t i, double value) {
    entries.push_back({n + j, i, value});
  });
  return entries;
}

/// The product of `v` and the symmetric matrix whose lower triangle is given.
Vector triangle_times(std::span<const Entry> lower, View v) {
  Vector product(v.size());
  for (const Entry& entry : lower) {
    product[entry.row] += entry.value * v[entry.column];
    if (entry.row != entry.column) product[entry.column] += entry.value * v[entry.row];
  }
  return product;
}

}  // namespace

KktSystem::KktSystem(const Problem& problem, const SparseMatrix& normals,
                     std::vector<Entry> hessian)
    : normals_(normals),
      hessian_size_(hessian.size()),
      entries_(with_normals(std::move(hessian), normals, problem.size())),
      factors_(problem, problem.size() + normals.rows(), entries_) {}

Vector KktSystem::hessian_times(View v) const {
  return triangle_times(std::span(entries_).first(hessian_size_), v);
}

bool KktSystem::factorise(const Vector& stiffness, const Vector& compliance) {
  Vector diagonal = stiffness;
  for (const double c : compliance) diagonal.push_back(-c - least_compliance);
  if (diagonal == diagonal_) return is_convex_;
  diagonal_ = diagonal;

  present_ = entries_;
  for (Entry& entry : present_) {
    if (std::isinf(diagonal[entry.row]) || std::isinf(diagonal[entry.column])) entry.value = 0;
  }
  const double softest = *std::min_element(stiffness.begin(), stiffness.end());
  assert(softest > 0);
  for (std::size_t k = 0; k < diagonal.size(); ++k) {
    if (k >= stiffness.size()) diagonal[k] = std::min(diagonal[k], -least_pivot_product / softest);
    if (std::isinf(diagonal[k])) diagonal[k] = std::copysign(1.0, diagonal[k]);
  }
  is_factorised_ = factors_.factorise(present_, diagonal);
  is_convex_ = is_factorised_ && factors_.negative_pivots() <= compliance.size();
  return is_convex_;
}

bool KktSystem::factorise_face(const std::vector<bool>& held_variables,
                               const std::vector<bool>& held_rows, double stiffness) {
  Vector stiffnesses;
  Vector compliances;
  for (const bool held : held_variables) stiffnesses.push_back(held ? infinity : stiffness);
  for (const bool held : held_rows) compliances.push_back(held ? 0 : infinity);
  return factorise(stiffnesses, compliances);
}

void KktSystem::clear_absent(Vector& v) const {
  assert(v.size() == diagonal_.size());
  for (std::size_t k = 0; k < v.size(); ++k) v[k] = std::isinf(diagonal_[k]) ? 0 : v[k];
}

Vector KktSystem::times(View v) const {
  Vector product = triangle_times(present_, v);
  for (std::size_t k = 0; k < v.size(); ++k) {
    if (std::isfinite(diagonal_[k])) product[k] += diagonal_[k] * v[k];
  }
  return product;
}

Vector KktSystem::solve_roughly(Vector right_side) const {
  clear_absent(right_side);
  return is_factorised_ ? factors_.solve(right_side) : Vector(right_side.size());
}

Vector KktSystem::solve(Vector right_side) const {
  clear_absent(right_side);
  Vector solution = solve_roughly(right_side);
  const double goal = solved_residual * norm(right_side);
  Vector residual = std::move(right_side) - times(solution);

  std::vector<Vector> directions;
  std::vector<Vector> images;  // Of the directions. They are orthonormal.
  for (double error = norm(residual); error > goal && images.size() < most_refinements;) {
    Vector direction = solve_roughly(residual);
    Vector image = times(direction);
    for (std::size_t k = 0; k < images.size(); ++k) {
      const double part = dot(images[k], image);
      add_scaled(image, -part, images[k]);
      add_scaled(direction, -part, directions[k]);
    }
    const double length = norm(image);
    if (!std::isnormal(length)) break;
    directions.push_back(std::move(direction) / length);
    images.push_back(std::move(image) / length);
    const double part = dot(images.back(), residual);
    add_scaled(solution, part, directions.back());
    add_scaled(residual, -part, images.back());
    error = norm(residual);
  }
  return solution;
}

Vector KktSystem::nearest_step(const std::vector<bool>& held_variables,
                               const std::vector<bool>& held_rows, Vector step, View changes) {
  assert(hessian_size_ == 0);
  factorise_face(held_variables, held_rows, 1);
  Vector right_side(step.size());
  for (std::size_t j = 0; j < normals_.rows(); ++j) {
    right_side.push_back(changes[j] - row_times(normals_, j, step));
  }
  const Vector solution = solve(std::move(right_side));
  step += View(solution).first(step.size());
  return step;
}

}  // namespace ravine::verdict
