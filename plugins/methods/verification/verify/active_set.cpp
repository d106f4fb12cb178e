// The active sides are those that bind in the projection of -∇f onto the linearised constraints.
// Its multipliers have the right signs however many sides meet, so a degenerate vertex needs no
// care of its own.
#include "active_set.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

/// With dense algebra, a side farther from the examined point than this is not held.
constexpr double touching_reach = 2e-5;
/// The step down the gradient is this many times longer. So it also meets a side with a small
/// multiplier, which an interior-point method leaves at some distance.
constexpr double gradient_step = 1e3;
/// The sine of the angle below which a normal depends on others: exact, and from differences.
constexpr double exact_dependence = 1e-11;
constexpr double estimated_dependence = 1e-7;
/// A multiplier below this share of the objective's slope or variation may be zero.
constexpr double weak_share = 1e-6;
/// With sparse algebra, the complementarity that tells the active sides from the others.
constexpr double telling_complementarity = 1e-12;
/// A sparse projection that leaves less than this share of a vector has left only its own error.
constexpr double projection_error = 1e-9;

}  // namespace

Vector orthogonalize(Vector& v, const std::vector<Vector>& basis) {
  Vector parts(basis.size());
  for (int pass = 0; pass < 2; ++pass) {  // The second removes the first's rounding.
    for (std::size_t k = 0; k < basis.size(); ++k) {
      const double part = dot(basis[k], v);
      add_scaled(v, -part, basis[k]);
      parts[k] += part;
    }
  }
  return parts;
}

ActiveSet::ActiveSet(ExaminedPoint& here)
    : here_(&here), held_(here.size()), approach_(here.size()) {
  if (here.has_sparse_constraints() || !find_by_dense_program()) find_by_sparse_program(here);
}

ActiveSet::ActiveSet(const ExaminedPoint& here, const SparseSolution& solution, double radius,
                     double slope)
    : here_(&here), held_(here.size()) {
  read(solution, radius, slope);
}

bool ActiveSet::find_by_dense_program() {
  const Problem& problem = here_->problem();
  Polyhedron near = here_->polyhedron(here_->point(), {}, touching_reach, 1);
  near.program.gradient = gradient_step * unit(here_->gradient());
  near.program.tolerance *= gradient_step;
  for (double& lower : near.program.lower) lower = lower < -1 ? -infinity : lower;
  for (double& upper : near.program.upper) upper = upper > 1 ? infinity : upper;
  const std::optional<QuadraticSolution> step = shortest_step(problem, std::move(near.program));
  if (!step) return false;

  // The rows that carry the multipliers come first, so that none is dropped as dependent.
  for (const bool carries : {true, false}) {
    for (std::size_t k = 0; k < near.rows.size(); ++k) {
      if (carries != (step->multipliers[k] != 0)) continue;
      if (carries || problem.is_equality(near.rows[k])) rows_.push_back(near.rows[k]);
    }
  }
  for (std::size_t i = 0; i < held_.size(); ++i) {
    held_[i] = problem.is_discrete(i) || step->bound_multipliers[i] != 0;
  }
  factor();
  approach_ = touching_reach * (step->x - project(step->x));
  return true;
}

/// The step down the gradient is as long as the objective's curvature allows, up to a magnitude.
void ActiveSet::find_by_sparse_program(ExaminedPoint& here) {
  constexpr double probe = 1e-3;
  const Point moved = here.sample(here.displaced(here.random_direction(), probe));
  const double linear = dot(here.gradient(), here.step_between(here.point().x, moved.x));
  const double bend = std::abs(moved.objective - here.point().objective - linear) - here.noise();
  const double slope = max_norm(here.gradient()) > 0 ? max_norm(here.gradient()) : 1;
  const double radius = bend > 0 ? std::clamp(slope * probe * probe / bend, epsilon, 1.0) : 1;

  SparseProgram program = here.sparse_program(radius, slope);
  program.complementarity = telling_complementarity;
  read(solve(here.projector(), program), radius, slope);
  approach_ -= project(approach_);
}

void ActiveSet::read(const SparseSolution& solution, double radius, double slope) {
  const Problem& problem = here_->problem();
  is_sparse_ = problem.constraint_count() > 0;
  const bool has_slope = max_norm(here_->gradient()) > 0;
  multipliers_.assign(problem.constraint_count(), 0);
  for (std::size_t j = 0; j < multipliers_.size(); ++j) {
    const bool binds = problem.is_equality(j) || (has_slope && solution.multipliers[j] > 0);
    if (!binds || here_->steepness(j) == 0) continue;
    rows_.push_back(j);
    if (has_slope) multipliers_[j] = slope * solution.multipliers[j] / here_->steepness(j);
  }
  for (std::size_t i = 0; i < held_.size(); ++i) {
    held_[i] = problem.is_discrete(i) || (has_slope && solution.bound_multipliers[i] != 0);
  }
  approach_ = (has_slope ? radius : 0) * solution.x;
}

/// Gram and Schmidt's factorisation N = QR of the unit normals, and λ = -R⁻¹Qᵀ∇f.
void ActiveSet::factor() {
  assert(!is_sparse_);
  const double dependence =
      here_->problem().has_exact_gradients() ? exact_dependence : estimated_dependence;
  triangle_.clear();
  across_.clear();
  for (const std::size_t j : std::exchange(rows_, {})) {
    here_->problem().poll();
    Vector normal = here_->unit_normal(j);
    for (std::size_t i = 0; i < normal.size(); ++i) normal[i] = held_[i] ? 0 : normal[i];
    Vector column = orthogonalize(normal, across_);
    column.push_back(norm(normal));
    if (column.back() <= dependence) continue;
    rows_.push_back(j);
    across_.push_back(std::move(normal) / column.back());
    triangle_.push_back(std::move(column));
  }
  Vector rest = -here_->gradient();
  Vector parts = orthogonalize(rest, across_);
  multipliers_.assign(here_->problem().constraint_count(), 0);
  for (std::size_t k = rows_.size(); k-- > 0;) {
    const double force = parts[k] / triangle_[k][k];
    multipliers_[rows_[k]] = force / here_->steepness(rows_[k]);
    add_scaled(std::span(parts).first(k), -force, View(triangle_[k]).first(k));
  }
}

std::optional<ActiveSet> ActiveSet::without_weak() const {
  const Problem& problem = here_->problem();
  // A difference errs in proportion to the objective itself.
  const double objective = problem.has_exact_gradients() ? 0 : std::abs(here_->point().objective);
  const double weak =
      weak_share * std::max({max_norm(here_->gradient()), objective, here_->variation()});
  ActiveSet strong = *this;
  std::erase_if(strong.rows_, [&](std::size_t j) {
    return !problem.is_equality(j) && multipliers_[j] * here_->steepness(j) <= weak;
  });
  const Vector pressure = slopes();
  for (std::size_t i = 0; i < held_.size(); ++i) {
    if (!problem.is_discrete(i) && std::abs(pressure[i]) <= weak) strong.held_[i] = false;
  }
  if (strong.rows_ == rows_ && strong.held_ == held_) return std::nullopt;
  if (!is_sparse_) strong.factor();
  return strong;
}

Vector ActiveSet::hessian_weights() const {
  Vector weights{1};
  weights.insert(weights.end(), multipliers_.begin(), multipliers_.end());
  return weights;
}

std::vector<bool> ActiveSet::held_rows() const {
  std::vector<bool> held(multipliers_.size());
  for (const std::size_t j : rows_) held[j] = true;
  return held;
}

Hold ActiveSet::onto() const {
  Hold hold{Vector(multipliers_.size(), not_a_number), held_};
  for (const std::size_t j : rows_) hold.targets[j] = here_->level(j);
  return hold;
}

Hold ActiveSet::parallel() const {
  Hold hold = onto();
  for (const std::size_t j : rows_) {
    const double value = here_->point().constraints[j];
    if (!here_->problem().is_equality(j)) hold.targets[j] = std::min(hold.targets[j], value);
  }
  return hold;
}

Hold ActiveSet::parallel_at(View step) const {
  Hold hold = parallel();
  for (const std::size_t j : rows_) {
    if (here_->problem().is_equality(j)) continue;
    hold.targets[j] += here_->steepness(j) * std::min(row_times(here_->normals(), j, step), 0.0);
  }
  return hold;
}

std::size_t ActiveSet::side_count() const {
  std::size_t count = 0;
  for (const std::size_t j : rows_) count += here_->problem().is_equality(j) ? 0 : 1;
  for (std::size_t i = 0; i < held_.size(); ++i) count += is_at_bound(i) ? 1 : 0;
  return count;
}

Vector ActiveSet::leaving(View distances) const {
  assert(distances.size() == side_count());
  const Problem& problem = here_->problem();
  const Vector& x = here_->point().x;
  auto distance = distances.begin();
  Vector step(held_.size());
  for (std::size_t i = 0; i < step.size(); ++i) {
    if (!is_at_bound(i)) continue;
    const bool at_lower = x[i] - problem.lower()[i] < problem.upper()[i] - x[i];
    step[i] = (at_lower ? 1 : -1) * *distance++;
  }
  Vector changes(multipliers_.size());
  for (const std::size_t j : rows_) changes[j] = problem.is_equality(j) ? 0 : -*distance++;
  if (is_sparse_) return here_->projector().nearest_step(held_, held_rows(), step, changes);
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const double missing = changes[rows_[k]] - row_times(here_->normals(), rows_[k], step);
    add_scaled(step, missing / triangle_[k][k], across_[k]);
  }
  return step;
}

std::size_t ActiveSet::dimension() const {
  const auto free = static_cast<std::size_t>(std::count(held_.begin(), held_.end(), false));
  return is_sparse_ ? free : free - rows_.size();
}

Vector ActiveSet::project(Vector v) const {
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = held_[i] ? 0 : v[i];
  if (!is_sparse_) {
    orthogonalize(v, across_);
    return v;
  }
  const double length = norm(v);
  v = here_->projector().nearest_step(held_, held_rows(), std::move(v),
                                      Vector(multipliers_.size()));
  return norm(v) > projection_error * length ? v : Vector(v.size());
}

std::vector<Vector> ActiveSet::basis() const {
  const std::size_t n = held_.size();
  const std::size_t wanted = dimension();
  // What is left of the axes has squares that sum to the missing dimensions, so one is this long.
  const double enough = 0.5 / std::sqrt(static_cast<double>(n));
  std::vector<Vector> basis;
  for (std::size_t i = 0; i < n && basis.size() < wanted; ++i) {
    if (held_[i]) continue;
    here_->problem().poll();
    Vector v = project(axis(n, i));
    if (holds_constraints()) orthogonalize(v, basis);
    if (norm(v) >= enough) basis.push_back(unit(std::move(v)));
  }
  return basis;
}

double ActiveSet::lagrangian(const Point& point) const {
  if (point.failed) return not_a_number;
  return point.objective + dot(multipliers_, point.constraints);
}

Vector ActiveSet::slopes() const {
  Vector slopes = here_->gradient();
  for (std::size_t j = 0; j < multipliers_.size(); ++j) {
    add_row(slopes, multipliers_[j] * here_->steepness(j), here_->normals(), j);
  }
  return slopes;
}

Vector ActiveSet::slopes(const Point& point) const {
  return here_->slopes_at(point, 1, multipliers_);
}

}  // namespace ravine::verdict
