#include "numerics/reformulation/change_of_variables.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

void divide(std::span<double> numbers, double unit) {
  for (double& number : numbers) number /= unit;
}

void multiply_column(Matrix& matrix, std::size_t column, double factor) {
  for (std::size_t row = 0; row < matrix.rows(); ++row) matrix(row, column) *= factor;
}

}  // namespace

ChangeOfVariables::ChangeOfVariables(const Problem& problem)
    : problem_(problem),
      shape_(problem.shape()),
      maps_(problem.size()),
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
  return Model::batched(shape_, [this](const Batch& batch) { evaluate(batch); });
}

void ChangeOfVariables::evaluate(const Batch& batch) const {
  std::vector<Vector> xs = batch.points();
  for (Vector& x : xs) x = to_old(x);

  Want want = batch.want();
  if (has(want, Want::hessian)) want = want | first_derivatives;
  const std::size_t width = 1 + problem_.constraint_count();
  Vector weights = to_vector(batch.weights());
  for (std::size_t w = 0; w < weights.size(); ++w) {
    weights[w] /= w % width == 0 ? objective_unit_ : constraint_units_[w % width - 1];
  }

  std::vector<Point> points = problem_.evaluate(std::move(xs), want, weights);
  for (std::size_t p = 0; p < points.size(); ++p) {
    if (!points[p].failed) {
      const View own_weights = weights.empty() ? View() : View(weights).subspan(p * width, width);
      apply_chain_rule(points[p], batch[p].x, own_weights);
      apply_units(points[p]);
    }
    batch[p].assign(points[p]);
  }
}

void ChangeOfVariables::apply_chain_rule(Point& point, View u, View weights) const {
  Vector weighted_gradient;
  if (!weights.empty()) {
    weighted_gradient = weights[0] * point.gradient;
    for (std::size_t j = 1; j < weights.size(); ++j) {
      add_scaled(weighted_gradient, weights[j], point.constraint_jacobian.row(j - 1));
    }
  }
  for (std::size_t i = 0; i < u.size(); ++i) {
    const VariableMap::Image image = maps_[i].to_old(u[i]);
    if (!point.gradient.empty()) point.gradient[i] *= image.slope;
    for (Matrix* matrix : {&point.constraint_jacobian, &point.residual_jacobian,
                           &point.output_jacobian, &point.hessian}) {
      multiply_column(*matrix, i, image.slope);
    }
    if (weights.empty()) continue;
    for (double& entry : point.hessian.row(i)) entry *= image.slope;
    point.hessian(i, i) += image.curvature * weighted_gradient[i];
  }
}

void ChangeOfVariables::apply_units(Point& point) const {
  point.objective /= objective_unit_;
  divide(point.gradient, objective_unit_);
  divide(point.residuals, std::sqrt(objective_unit_));
  divide(point.residual_jacobian.entries(), std::sqrt(objective_unit_));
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
