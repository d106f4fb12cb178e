#include "residuals.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/incremental_qr.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine::verdict {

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

bool LinearResiduals::are_lost_in_errors() const {
  constexpr double roundings = 10;
  const Matrix& jacobian = here_.residual_jacobian();
  Vector terms;
  for (std::size_t r = 0; r < jacobian.rows(); ++r) {
    terms.push_back(norm(times(here_.point().x, jacobian.row(r))));
  }
  // Each is held against its own terms, since rows may differ greatly in size.
  const double share = roundings * here_.problem().precision();
  return std::ranges::equal(here_.point().residuals, terms, [&](double residual, double size) {
    return std::abs(residual) <= share * size;
  });
}

}  // namespace ravine::verdict
