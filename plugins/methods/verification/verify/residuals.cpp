// A fit's covariance is s² (JᵀJ)⁻¹, where s² is the sum of squares over the degrees of freedom. It
// comes from the singular values of J, with its columns at length 1, and never from JᵀJ itself.
#include "residuals.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/incremental_qr.hpp"

namespace ravine::verdict {
namespace {

constexpr std::size_t most_correlated_parameters = 50;

/// The covariance for s = 1 is F Fᵀ, in scaled variables.
struct Spread {
  Matrix factor;  ///< F, with a row for each variable.
  std::size_t rank = 0;
  std::vector<bool> undetermined;  ///< It can change without changing the residuals.
};

Spread spread_of(const Matrix& jacobian, const Matrix& basis, double least_singular_value) {
  Matrix columns = transposed(jacobian);
  Vector lengths;
  for (std::size_t k = 0; k < columns.rows(); ++k) {
    const double length = norm(columns.row(k));
    lengths.push_back(length > 1e-150 ? length : 1);
    for (double& entry : columns.row(k)) entry /= lengths[k];
  }
  const SingularValues svd = singular_values(transposed(columns));
  const std::size_t n = basis.columns();
  Spread spread{Matrix(n, svd.values.size()), 0, std::vector<bool>(n)};
  for (std::size_t l = 0; l < svd.values.size(); ++l) {
    const bool null = svd.values[l] <= least_singular_value;
    Vector weights = to_vector(svd.right.row(l));
    for (std::size_t k = 0; k < weights.size(); ++k) {
      // The errors of J leak a little of every variable into a null direction.
      weights[k] = null && std::abs(weights[k]) < 1e-4 ? 0 : weights[k] / lengths[k];
    }
    const Vector direction = transposed_times(basis, weights);
    for (std::size_t i = 0; i < n; ++i) {
      if (!null) spread.factor(i, l) = direction[i] / svd.values[l];
      if (null && std::abs(direction[i]) > 1e-12 * max_norm(direction))
        spread.undetermined[i] = true;
    }
    spread.rank += null ? 0 : 1;
  }
  return spread;
}

Value correlations(const Problem& problem, const Spread& spread) {
  std::vector<std::size_t> known;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (!spread.undetermined[i] && norm(spread.factor.row(i)) > 0) known.push_back(i);
  }
  Value table = Value::map();
  for (const std::size_t i : known) {
    Value row = Value::map();
    for (const std::size_t k : known) {
      const double cosine =
          dot(unit(to_vector(spread.factor.row(i))), unit(to_vector(spread.factor.row(k))));
      row.set(problem.name(k), i == k ? 1 : std::clamp(cosine, -1.0, 1.0));
    }
    table.set(problem.name(i), std::move(row));
  }
  return table;
}

}  // namespace

LinearResiduals::LinearResiduals(const ExaminedPoint& here, const ActiveSet& active_set)
    : here_(here) {
  const std::vector<Vector> directions = active_set.basis();
  basis_ = Matrix(directions.size(), here.size());
  for (std::size_t k = 0; k < directions.size(); ++k) add_scaled(basis_.row(k), 1, directions[k]);

  IncrementalQR qr(here.size());
  qr.absorb(here.residual_jacobian(), here.point().residuals);
  residuals_ = std::move(qr.offset);
  Matrix factor(here.size(), here.size());
  for (std::size_t k = 0; k < here.size(); ++k) {
    add_scaled(factor.row(k), 1, here.scaled(qr.factor.row(k)));
  }
  jacobian_ = factor * transposed(basis_);
}

Curvature LinearResiduals::gauss_newton() const {
  const SingularValues svd = singular_values(jacobian_);
  Curvature model;
  for (std::size_t k = svd.values.size(); k-- > 0;) {
    const double value = svd.values[k];
    model.modes.push_back({transposed_times(basis_, svd.right.row(k)),
                           2 * value * dot(svd.left.row(k), residuals_), 2 * value * value});
  }
  return model;
}

void LinearResiduals::publish_uncertainty(const Stage& stage) const {
  const Problem& problem = here_.problem();
  const double jacobian_error =
      problem.has_exact_gradients() ? 1e-12 : 100 * std::pow(problem.precision(), 2.0 / 3);
  Spread spread = spread_of(jacobian_, basis_, jacobian_error);
  const double freedom =
      static_cast<double>(problem.residual_count()) - static_cast<double>(spread.rank);
  const double scatter =
      freedom > 0 ? std::sqrt(here_.best().point.objective / freedom) : not_a_number;

  Value errors = Value::map();
  Value undetermined = Value::list();
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double length = norm(spread.factor.row(i));
    const bool known = length > 0 && !spread.undetermined[i] && freedom > 0;
    errors.set(problem.name(i), known ? Value(scatter * length * here_.magnitudes()[i]) : Value());
    if (spread.undetermined[i] || scatter * length > 100)
      undetermined.add(std::string(problem.name(i)));
  }
  stage.publish("standard_errors", errors);
  if (problem.size() <= most_correlated_parameters) {
    stage.publish("correlations", correlations(problem, spread));
  }
  stage.publish("undetermined", undetermined);
}

}  // namespace ravine::verdict
