#include "subproblem.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"

namespace ravine::sqp {
namespace {

/// The linearised constraints are met to this share of the feasibility tolerance.
constexpr double plane_share = 1e-6;
/// A forward difference errs by about this multiple of the square root of the precision.
constexpr double forward_error = 10;
/// The work is cubic in the slacks, so beyond this many more than variables they are shared.
constexpr std::size_t most_spare_slacks = 100;
/// The curvature that makes an elastic program strictly convex, relative to its slopes.
constexpr double regularisation = 1e-6;
/// The price of violation begins at the gradient, or at this share of the curvature's pull, and is
/// raised by this factor, at most so often, until the step does this share of the best cure.
constexpr double least_price_share = 1e-3;
constexpr double price_factor = 30;
constexpr int most_price_raises = 7;
constexpr double fair_cure = 0.5;

}  // namespace

Vector violations(const Problem& problem, Vector constraints) {
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    double& value = constraints[j];
    value = problem.is_equality(j) ? std::abs(value) : std::max(value, 0.0);
  }
  return constraints;
}

Subproblem::Subproblem(const Problem& problem, const Point& here, Vector sizes, double reach)
    : problem_(problem),
      reach_(reach),
      x_(here.x),
      constraints_(here.constraints),
      sizes_(std::move(sizes)),
      gradient_(here.gradient),
      jacobian_(here.constraint_jacobian) {
  assert(!here.failed && reach > 0 && reach <= 1 && gradient_.size() == sizes_.size());
  for (std::size_t i = 0; i < x_.size(); ++i) {
    const double size = sizes_[i];
    lower_.push_back(reach * (problem.lower()[i] - x_[i]) / size);
    upper_.push_back(reach * (problem.upper()[i] - x_[i]) / size);
    gradient_[i] *= size;
    for (std::size_t j = 0; j < constraints_.size(); ++j) jacobian_(j, i) *= size;
  }
  for (std::size_t j = 0; j < constraints_.size(); ++j)
    steepness_.push_back(norm(jacobian_.row(j)));
}

Matrix Subproblem::normals(const WorkingSet& working) const {
  Matrix rows(working.constraints.size() + working.bounds.size(), x_.size());
  std::size_t k = 0;
  for (const std::size_t j : working.constraints) {
    if (std::isnormal(steepness_[j])) add_scaled(rows.row(k), 1 / steepness_[j], jacobian_.row(j));
    ++k;
  }
  for (const std::size_t i : working.bounds) rows(k++, i) = 1;
  return rows;
}

Vector Subproblem::estimate_multipliers(const WorkingSet& working) const {
  const Vector forces = least_squares(transposed(normals(working)), -gradient_);
  Vector multipliers(constraints_.size());
  for (std::size_t k = 0; k < working.constraints.size(); ++k) {
    const std::size_t j = working.constraints[k];
    const bool holds = problem_.is_equality(j) || forces[k] > 0;
    if (holds && std::isnormal(steepness_[j])) multipliers[j] = forces[k] / steepness_[j];
  }
  return multipliers;
}

double Subproblem::kkt_residual(const WorkingSet& working) const {
  const Matrix columns = transposed(normals(working));
  return norm(gradient_ - columns * least_squares(columns, gradient_));
}

Vector Subproblem::place(View d) const {
  Vector x = x_;
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = reach_ == 1 && d[i] <= lower_[i]   ? problem_.lower()[i]
           : reach_ == 1 && d[i] >= upper_[i] ? problem_.upper()[i]
                                              : x[i] + d[i] * sizes_[i];
  }
  return problem_.clamp(std::move(x));
}

QuadraticProgram Subproblem::program(const Matrix& hessian, double limit, View constraints) const {
  QuadraticProgram program{hessian, gradient_, jacobian_, to_vector(constraints),
                           {},      lower_,    upper_};
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    program.equality.push_back(problem_.is_equality(j));
  }
  for (double& bound : program.lower) bound = std::max(bound, -limit);
  for (double& bound : program.upper) bound = std::min(bound, limit);
  program.tolerance = plane_share * problem_.tolerance();
  program.precision =
      problem_.has_exact_gradients() ? 0 : forward_error * std::sqrt(problem_.precision());
  program.poll = [this] { problem_.poll(); };
  return program;
}

Step Subproblem::read_step(const QuadraticSolution& solution, double limit) const {
  Step step;
  step.d = to_vector(View(solution.x).first(x_.size()));
  step.multipliers = to_vector(View(solution.multipliers).first(constraints_.size()));
  step.violations = violations(problem_, jacobian_ * step.d + constraints_);
  step.limited = max_norm(step.d) >= limit;
  for (std::size_t j = 0; j < constraints_.size(); ++j) {
    if (problem_.is_equality(j) || step.multipliers[j] > 0) step.working.constraints.push_back(j);
  }
  for (std::size_t i = 0; i < x_.size(); ++i) {
    const bool on_bound = step.d[i] == lower_[i] || step.d[i] == upper_[i];
    if (on_bound && solution.bound_multipliers[i] != 0) step.working.bounds.push_back(i);
  }
  return step;
}

std::optional<Step> Subproblem::solve(const Matrix& hessian, double limit) const {
  const auto solution = ravine::solve(program(hessian, limit, constraints_));
  if (!solution) return std::nullopt;
  return read_step(*solution, limit);
}

std::optional<Vector> Subproblem::correct(const Matrix& hessian, double limit, View d,
                                          View constraints) const {
  auto solution = ravine::solve(program(hessian, limit, to_vector(constraints) - jacobian_ * d));
  if (!solution) return std::nullopt;
  return std::move(solution->x);
}

/// Each broken constraint gets a slack variable, which takes up all of its violation when it is 1.
/// Then d = 0 is feasible. The gradient is that of the weighted violation, and there is no Hessian.
QuadraticProgram Subproblem::with_slacks(const QuadraticProgram& rigid, View broken,
                                         View weights) const {
  const std::size_t n = x_.size();
  const auto count = static_cast<std::size_t>(
      std::count_if(broken.begin(), broken.end(), [](double amount) { return amount > 0; }));
  const std::size_t slacks = std::min(count, n + most_spare_slacks);
  QuadraticProgram elastic = rigid;
  elastic.gradient.assign(n + slacks, 0);
  elastic.normals = Matrix(constraints_.size(), n + slacks);
  for (std::size_t j = 0, rank = 0; j < constraints_.size(); ++j) {
    std::copy_n(jacobian_.row(j).begin(), n, elastic.normals.row(j).begin());
    if (broken[j] == 0) continue;
    const std::size_t slack = n + rank++ * slacks / count;
    elastic.normals(j, slack) = -constraints_[j];
    elastic.gradient[slack] += weights[j] * broken[j];
  }
  elastic.lower.resize(n + slacks, 0);
  elastic.upper.resize(n + slacks, infinity);
  return elastic;
}

std::optional<Step> Subproblem::solve_elastic(const Matrix& hessian, double limit,
                                              View units) const {
  const std::size_t n = x_.size();
  const Vector broken = violations(problem_, constraints_);
  Vector weights(broken.size());
  for (std::size_t j = 0; j < broken.size(); ++j) weights[j] = 1 / units[j];
  const double total = dot(weights, broken);
  QuadraticProgram elastic = with_slacks(program(hessian, limit, constraints_), broken, weights);
  const std::size_t size = elastic.gradient.size();

  // Minimises the weighted violation plus `worth` times the model of the objective.
  const auto solve_with = [&](double worth) -> std::optional<Step> {
    elastic.hessian = identity(size, regularisation * std::min(total / limit, 1.0) / limit);
    for (std::size_t i = 0; i < n; ++i) {
      elastic.gradient[i] = worth * gradient_[i];
      add_scaled(elastic.hessian.row(i).first(n), worth, hessian.row(i));
    }
    for (std::size_t k = n; k < size; ++k) {
      elastic.hessian(k, k) = regularisation * elastic.gradient[k];
    }
    const auto solution = ravine::solve(elastic);
    if (!solution) return std::nullopt;
    return read_step(*solution, limit);
  };
  const auto cure = [&](const Step& step) { return 1 - dot(weights, step.violations) / total; };

  const std::optional<Step> utmost = total > 0 ? solve_with(0) : std::nullopt;
  if (!utmost) return std::nullopt;
  // Byrd, Nocedal and Waltz's steering: raise the price until the step does a fair part of that.
  double price = std::max(norm(gradient_), least_price_share * max_norm(hessian.entries()) * limit);
  std::optional<Step> step = solve_with(1 / price);
  for (int raise = 0;
       raise < most_price_raises && (!step || cure(*step) < fair_cure * cure(*utmost)); ++raise) {
    price *= price_factor;
    step = solve_with(1 / price);
  }
  if (!step) step = utmost;
  step->multipliers *= price;
  step->prices = price * weights;
  step->curable = cure(*utmost);
  return step;
}

}  // namespace ravine::sqp
