#include "standard_form.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/local/interior_start.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::interior {
namespace {

/// The size that the objective is given at the start, beside a barrier of weight 1.
constexpr double first_force = 8;

/// A row whose slopes are below this share of its value is sized by its value.
constexpr double vanishing_slope = 1e-2;
/// An equality may pin a variable to its bound. The barrier stands this share beyond the bound, so
/// that the distance from it is more than rounding. Points are evaluated within the true bounds.
constexpr double overhang = 1e-12;

/// So that dividing by it rounds nothing.
double power_of_two_near(double size) { return std::ldexp(1.0, std::ilogb(size)); }

}  // namespace

StandardForm::StandardForm(const Problem& problem, const Point& start)
    : problem_(problem),
      rows_(problem.constraint_pattern()),
      hessian_(problem.hessian_pattern()),
      objective_unit_(power_of_two_near(objective_size(problem, start) / first_force)) {
  const std::size_t n = problem.size();
  for (std::size_t i = 0; i < n; ++i) {
    units_.push_back(power_of_two_near(magnitude(problem, start.x, i)));
    lower_.push_back((problem.lower()[i] - overhang * std::abs(problem.lower()[i])) / units_[i]);
    upper_.push_back((problem.upper()[i] + overhang * std::abs(problem.upper()[i])) / units_[i]);
  }

  // A row whose value and slopes vanish at the start is sized by the tolerance with which it is
  // judged.
  const double least_row_unit = 1e4 * std::max(problem.tolerance(), epsilon);
  // Inequalities that leave no room between them would leave the barrier no interior.
  const double leeway = 1e-4 * problem.tolerance();
  Pattern::Indices starts{0};
  Pattern::Indices columns;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    double steepest = 0;
    for (auto k = rows_.begin(j); k < rows_.end(j); ++k) {
      const std::size_t i = columns.emplace_back(rows_.column(k));
      steepest = std::max(steepest, std::abs(start.packed_constraint_jacobian[k]) * units_[i]);
    }
    const double value = std::abs(start.constraints[j]);
    const double unit = steepest < vanishing_slope * value ? value : steepest;
    row_units_.push_back(power_of_two_near(std::max(unit, least_row_unit)));
    if (!problem.is_equality(j)) {
      columns.push_back(size());
      lower_.push_back(-leeway / row_units_[j]);
      upper_.push_back(infinity);
    }
    starts.push_back(columns.size());
  }
  pattern_ = {std::move(starts), std::move(columns)};
}

Iterate StandardForm::first(Point start, double margin) const {
  Iterate iterate;
  for (std::size_t i = 0; i < units_.size(); ++i) iterate.v.push_back(start.x[i] / units_[i]);
  for (std::size_t j = 0; j < row_units_.size(); ++j) {
    if (problem_.is_equality(j)) continue;
    iterate.v.push_back(std::max(-start.constraints[j] / row_units_[j], margin));
  }
  iterate.point = std::move(start);
  read_values(iterate);
  read_slopes(iterate);
  iterate.hessian = {hessian_, units_.size(), Vector(hessian_.size())};
  return iterate;
}

bool StandardForm::evaluate(Iterate& iterate) const {
  iterate.point.x.resize(units_.size());
  for (std::size_t i = 0; i < units_.size(); ++i) iterate.point.x[i] = iterate.v[i] * units_[i];
  iterate.point.x = problem_.clamp(std::move(iterate.point.x));
  problem_.update(iterate.point);
  if (!iterate.point.failed) read_values(iterate);
  return !iterate.point.failed;
}

bool StandardForm::differentiate(Iterate& iterate, double weight, View y) const {
  Vector weights{weight / objective_unit_};
  for (std::size_t j = 0; j < y.size(); ++j) weights.push_back(y[j] / row_units_[j]);
  problem_.update(iterate.point, slopes | Want::packed_hessian | Want::precise, weights);
  if (iterate.point.failed) return false;
  read_slopes(iterate);
  iterate.hessian = {hessian_, units_.size(), iterate.point.packed_hessian};
  iterate.hessian.for_each(
      [this](std::size_t i, std::size_t j, double& entry) { entry *= units_[i] * units_[j]; });
  return true;
}

void StandardForm::read_values(Iterate& iterate) const {
  iterate.f = iterate.point.objective / objective_unit_;
  iterate.c.resize(row_units_.size());
  iterate.infeasibility = 0;
  std::size_t slack = units_.size();
  for (std::size_t j = 0; j < row_units_.size(); ++j) {
    iterate.c[j] = iterate.point.constraints[j] / row_units_[j];
    if (!problem_.is_equality(j)) iterate.c[j] += iterate.v[slack++];
    iterate.infeasibility += std::abs(iterate.c[j]);
  }
}

void StandardForm::read_slopes(Iterate& iterate) const {
  iterate.gradient.assign(size(), 0);
  for (std::size_t i = 0; i < units_.size(); ++i) {
    iterate.gradient[i] = iterate.point.gradient[i] * units_[i] / objective_unit_;
  }
  iterate.jacobian = {pattern_, size(), Vector(pattern_.size())};
  const double* slope = iterate.point.packed_constraint_jacobian.data();
  iterate.jacobian.for_each([&](std::size_t j, std::size_t i, double& entry) {
    entry = i < units_.size() ? *slope++ * units_[i] / row_units_[j] : 1;
  });
}

}  // namespace ravine::interior
