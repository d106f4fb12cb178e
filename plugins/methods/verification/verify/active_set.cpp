#include "active_set.hpp"

#include <algorithm>
#include <cmath>

#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

/// A constraint farther from the examined point than this is not held.
constexpr double reach = 1e-5;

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

ActiveSet::ActiveSet(const ExaminedPoint& here)
    : here_(&here), held_(here.size()), approach_(here.size()) {
  const Problem& problem = here.problem();
  Polyhedron near = here.polyhedron(here.point(), {}, reach, 2);
  near.program.gradient = unit(here.gradient());
  const std::optional<QuadraticSolution> step = shortest_step(std::move(near.program));
  for (std::size_t k = 0; k < near.rows.size(); ++k) {
    if (problem.is_equality(near.rows[k]) || (step && step->multipliers[k] > 0)) {
      rows_.push_back(near.rows[k]);
    }
  }
  for (std::size_t i = 0; i < here.size(); ++i) {
    held_[i] = problem.is_discrete(i) || (step && step->bound_multipliers[i] != 0);
  }
  factor();
  if (step) approach_ = reach * (step->x - project(step->x));
}

/// Gram and Schmidt's factorisation N = QR of the normals, and λ = -R⁻¹Qᵀ∇f.
void ActiveSet::factor() {
  const double dependence = here_->problem().has_exact_gradients() ? 1e-11 : 1e-7;
  triangle_.clear();
  across_.clear();
  for (const std::size_t j : std::exchange(rows_, {})) {
    Vector normal = to_vector(here_->normals().row(j));
    const double length = norm(normal);
    for (std::size_t i = 0; i < normal.size(); ++i) normal[i] = held_[i] ? 0 : normal[i];
    Vector column = orthogonalize(normal, across_);
    column.push_back(norm(normal));
    if (column.back() <= dependence * length) continue;
    rows_.push_back(j);
    across_.push_back(std::move(normal) / column.back());
    triangle_.push_back(std::move(column));
  }
  Vector rest = -here_->gradient();
  Vector parts = orthogonalize(rest, across_);
  multipliers_.assign(here_->problem().constraint_count(), 0);
  for (std::size_t k = rows_.size(); k-- > 0;) {
    const double multiplier = parts[k] / triangle_[k][k];
    multipliers_[rows_[k]] = multiplier;
    add_scaled(std::span(parts).first(k), -multiplier, View(triangle_[k]).first(k));
  }
}

std::optional<ActiveSet> ActiveSet::without_weak() const {
  const Problem& problem = here_->problem();
  const double weak =
      1e-6 * std::max({max_norm(here_->gradient()), std::abs(here_->point().objective), 1.0});
  ActiveSet strong = *this;
  std::erase_if(strong.rows_, [&](std::size_t j) {
    return !problem.is_equality(j) && multipliers_[j] * norm(here_->normals().row(j)) <= weak;
  });
  const Vector pressure = slopes();
  for (std::size_t i = 0; i < held_.size(); ++i) {
    if (!problem.is_discrete(i) && std::abs(pressure[i]) <= weak) strong.held_[i] = false;
  }
  if (strong.rows_ == rows_ && strong.held_ == held_) return std::nullopt;
  strong.factor();
  return strong;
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
    hold.targets[j] += std::min(dot(here_->normals().row(j), step), 0.0);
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
  const Problem& problem = here_->problem();
  const Vector& x = here_->point().x;
  auto distance = distances.begin();
  Vector step(held_.size());
  for (std::size_t i = 0; i < step.size(); ++i) {
    if (!is_at_bound(i)) continue;
    const bool at_lower = x[i] - problem.lower()[i] < problem.upper()[i] - x[i];
    step[i] = (at_lower ? 1 : -1) * *distance++;
  }
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const View normal = here_->normals().row(rows_[k]);
    const double change = problem.is_equality(rows_[k]) ? 0 : -norm(normal) * *distance++;
    add_scaled(step, (change - dot(normal, step)) / triangle_[k][k], across_[k]);
  }
  return step;
}

std::size_t ActiveSet::dimension() const {
  return static_cast<std::size_t>(std::count(held_.begin(), held_.end(), false)) - rows_.size();
}

Vector ActiveSet::project(Vector v) const {
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = held_[i] ? 0 : v[i];
  orthogonalize(v, across_);
  return v;
}

std::vector<Vector> ActiveSet::basis() const {
  const std::size_t n = held_.size();
  const std::size_t wanted = dimension();
  // What is left of the axes has squares that sum to the missing dimensions, so one is this long.
  const double enough = 0.5 / std::sqrt(static_cast<double>(n));
  std::vector<Vector> basis;
  for (std::size_t i = 0; i < n && basis.size() < wanted; ++i) {
    if (held_[i]) continue;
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
  return here_->gradient() + transposed_times(here_->normals(), multipliers_);
}

Vector ActiveSet::slopes(const Point& point) const {
  if (!holds_constraints()) return here_->scaled(point.gradient);
  return here_->scaled(point.gradient + transposed_times(point.constraint_jacobian, multipliers_));
}

}  // namespace ravine::verdict
