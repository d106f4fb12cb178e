#include "numerics/reformulation/change_of_variables.hpp"

#include <ravine/fit_hints.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/scaling/slopes.hpp"

namespace ravine {
namespace {

void divide(std::span<double> numbers, double unit) {
  for (double& number : numbers) number /= unit;
}

void multiply_column(Matrix& matrix, std::size_t column, double factor) {
  for (std::size_t row = 0; row < matrix.rows(); ++row) matrix(row, column) *= factor;
}

/// Calls `change(entry, row, column)` for each entry of a packed matrix, if it is there.
template <class Change>
void change_entries(Vector& packed, const Pattern& pattern, const Change& change) {
  for (std::size_t row = 0; !packed.empty() && row < pattern.rows(); ++row) {
    for (std::size_t k = pattern.begin(row); k < pattern.end(row); ++k)
      change(packed[k], row, pattern.column(k));
  }
}

Pattern with_diagonal(const Pattern& lower) {
  std::vector<Pattern::Indices> rows;
  for (std::size_t i = 0; i < lower.rows(); ++i)
    rows.emplace_back(lower.row(i).begin(), lower.row(i).end()).push_back(i);
  return Pattern::of_rows(std::move(rows));
}

}  // namespace

ChangeOfVariables::ChangeOfVariables(const Problem& problem)
    : problem_(problem),
      shape_(problem.shape()),
      maps_(problem.size(), identity_map()),
      constraint_units_(problem.constraint_count(), 1) {
  shape_.flags &= RAVINE_MAXIMIZE | RAVINE_EQUATIONS | RAVINE_FIT;
  shape_.flags |= inherited_flags(problem) | RAVINE_HESSIANS | RAVINE_CONCURRENT;
}

void ChangeOfVariables::map(std::size_t i, VariableMap map, double scale) {
  const double one_end = map.to_new(problem_.lower()[i]);
  const double other_end = map.to_new(problem_.upper()[i]);
  shape_.variables[i] = {.name = std::string(problem_.name(i)),
                         .lower = std::min(one_end, other_end),
                         .upper = std::max(one_end, other_end),
                         .scale = scale};
  maps_[i] = std::move(map);
}

void ChangeOfVariables::map_without_bounds(std::size_t i, VariableMap map) {
  shape_.variables[i] = {.name = std::string(problem_.name(i)), .scale = 1};
  maps_[i] = std::move(map);
}

void ChangeOfVariables::set_units(double objective, Vector constraints) {
  objective_unit_ = objective;
  constraint_units_ = std::move(constraints);
}

Vector ChangeOfVariables::to_new(View x) const {
  Vector u(x.size());
  for (std::size_t i = 0; i < u.size(); ++i) {
    const Variable& variable = shape_.variables[i];
    u[i] = maps_[i].to_new(x[i]);
    if (!std::isfinite(u[i])) {  // A bound with no image: begin a little way inside.
      const double lower = problem_.lower()[i];
      const double upper = problem_.upper()[i];
      const double margin = 0.01 * std::min(upper - lower, problem_.scale()[i]);
      u[i] = maps_[i].to_new(std::clamp(x[i], lower + margin, upper - margin));
    }
    u[i] = std::clamp(u[i], variable.lower, variable.upper);
  }
  return u;
}

Vector ChangeOfVariables::to_old(View u) const {
  Vector x(u.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = maps_[i].to_old(u[i]).x;
    if (u[i] != shape_.variables[i].lower && u[i] != shape_.variables[i].upper) continue;
    // A bound maps to a bound, whatever the rounding.
    for (const double bound : {problem_.lower()[i], problem_.upper()[i]}) {
      if (maps_[i].to_new(bound) == u[i]) x[i] = bound;
    }
  }
  return problem_.clamp(std::move(x));
}

Model ChangeOfVariables::model() const {
  Shape shape = shape_;
  shape.structure = new_structure();
  const Pattern hessian = shape.structure.hessian;
  Model changed = Model::batched(std::move(shape),
                                 [this, hessian](const Batch& batch) { evaluate(batch, hessian); });
  // It is only about the rows of the data.
  return changed.offer(
      RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION,
      problem_.extension<void>(RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION));
}

/// Each variable is mapped by itself, so the Jacobians keep their patterns.
Structure ChangeOfVariables::new_structure() const {
  Structure structure = problem_.structure();
  if (std::ranges::all_of(maps_, &VariableMap::is_affine)) return structure;
  if (structure.hessian) structure.hessian = with_diagonal(structure.hessian);
  structure.objective_form = Form::general;
  structure.constraint_forms.clear();
  structure.residual_forms.clear();
  return structure;
}

void ChangeOfVariables::evaluate(const Batch& batch, const Pattern& hessian) const {
  std::vector<Vector> xs = batch.points();
  for (std::size_t p = 0; p < xs.size(); ++p) {
    const Vector u = std::exchange(xs[p], to_old(xs[p]));
    for (std::size_t i = 0; problem_.has_discrete() && i < u.size(); ++i) {
      const Variable& v = shape_.variables[i];
      if (v.integer || !v.values.empty()) xs[p][i] = u[i];  // It may be relaxed.
    }
  }

  // The Hessian's diagonal needs the slopes.
  Want want = batch.want();
  if (has(want, Want::hessian | Want::packed_hessian)) {
    want = want | Want::gradient |
           (problem_.structure().constraint_jacobian ? Want::packed_constraint_jacobian
                                                     : Want::constraint_jacobian);
  }
  const std::size_t width = 1 + problem_.constraint_count();
  Vector weights = to_vector(batch.weights());
  for (std::size_t w = 0; w < weights.size(); ++w) {
    weights[w] /= w % width == 0 ? objective_unit_ : constraint_units_[w % width - 1];
  }

  std::vector<Point> points = problem_.evaluate(std::move(xs), want, weights);
  for (std::size_t p = 0; p < points.size(); ++p) {
    if (!points[p].failed) {
      const View own_weights = weights.empty() ? View() : View(weights).subspan(p * width, width);
      apply_chain_rule(points[p], batch[p].x, own_weights, hessian);
      apply_units(points[p]);
    }
    batch[p].assign(points[p]);
  }
}

void ChangeOfVariables::apply_chain_rule(Point& point, View u, View weights,
                                         const Pattern& hessian) const {
  std::vector<VariableMap::Image> images;
  images.reserve(u.size());
  for (std::size_t i = 0; i < u.size(); ++i) images.push_back(maps_[i].to_old(u[i]));
  if (!weights.empty()) change_hessian(point, images, weights, hessian);

  for (std::size_t i = 0; i < u.size(); ++i) {
    if (!point.gradient.empty()) point.gradient[i] *= images[i].slope;
    for (Matrix* matrix :
         {&point.constraint_jacobian, &point.residual_jacobian, &point.output_jacobian}) {
      multiply_column(*matrix, i, images[i].slope);
    }
  }
  const auto by_slope = [&](double& entry, std::size_t, std::size_t i) {
    entry *= images[i].slope;
  };
  const Structure& own = problem_.structure();
  change_entries(point.packed_constraint_jacobian, own.constraint_jacobian, by_slope);
  change_entries(point.packed_residual_jacobian, own.residual_jacobian, by_slope);
}

/// The point's first derivatives are still in the old variables.
void ChangeOfVariables::change_hessian(Point& point, std::span<const VariableMap::Image> images,
                                       View weights, const Pattern& pattern) const {
  Vector weighted_gradient = weights[0] * point.gradient;
  for (std::size_t j = 0; j + 1 < weights.size(); ++j) {
    for_slopes(problem_, point, j, [&](std::size_t i, double slope) {
      weighted_gradient[i] += weights[j + 1] * slope;
    });
  }
  const auto change = [&](double& entry, std::size_t i, std::size_t k) {
    entry = entry * images[std::min(i, k)].slope * images[std::max(i, k)].slope;
    if (i == k) entry += images[i].curvature * weighted_gradient[i];
  };
  for (std::size_t i = 0; i < point.hessian.rows(); ++i) {
    for (std::size_t k = 0; k < point.hessian.columns(); ++k) change(point.hessian(i, k), i, k);
  }
  if (!pattern) return;
  Vector wider(pattern.size());
  change_entries(
      point.packed_hessian, problem_.hessian_pattern(),
      [&](double entry, std::size_t i, std::size_t k) { wider[pattern.find(i, k)] = entry; });
  change_entries(wider, pattern, change);
  point.packed_hessian = std::move(wider);
}

void ChangeOfVariables::apply_units(Point& point) const {
  point.objective /= objective_unit_;
  divide(point.gradient, objective_unit_);
  divide(point.residuals, std::sqrt(objective_unit_));
  divide(point.residual_jacobian.entries(), std::sqrt(objective_unit_));
  divide(point.packed_residual_jacobian, std::sqrt(objective_unit_));
  change_entries(point.packed_constraint_jacobian, problem_.structure().constraint_jacobian,
                 [&](double& entry, std::size_t j, std::size_t) { entry /= constraint_units_[j]; });
  for (std::size_t j = 0; j < constraint_units_.size(); ++j) {
    point.constraints[j] /= constraint_units_[j];
    if (point.constraint_jacobian.empty()) continue;
    divide(point.constraint_jacobian.row(j), constraint_units_[j]);
  }
}

Outcome ChangeOfVariables::run(const Stage& stage, const std::vector<Candidate>& starts) const {
  std::vector<Candidate> new_starts;
  new_starts.reserve(starts.size());
  for (const Candidate& start : starts) new_starts.push_back({.x = to_new(start.x)});

  Outcome outcome = stage.run(stage.option("pipeline").pipeline(), model(), std::move(new_starts));
  const bool same_units = std::all_of(constraint_units_.begin(), constraint_units_.end(),
                                      [](double unit) { return unit == 1; });
  for (Candidate& found : outcome.candidates) {
    // In other units, there is no telling which constraint the violation was that of.
    const bool known = same_units || found.violation == 0;
    found = {to_old(found.x), known ? found.objective * objective_unit_ : not_a_number,
             found.violation};
  }
  stage.keep(outcome.candidates);
  return outcome;
}

}  // namespace ravine
