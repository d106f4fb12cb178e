#include "sparse_model.hpp"

namespace ravine {

void SparseGaussNewtonModel::rebuild(const Point& here, View sizes) {
  jacobian_ = {problem_.residual_pattern(), sizes.size(), here.packed_residual_jacobian};
  jacobian_.scale_columns(sizes);
  residuals_ = here.residuals;
  gradient_ = 2 * transposed_times(jacobian_, residuals_);
}

double SparseGaussNewtonModel::change(View s) const {
  const Vector image = jacobian_ * s;
  return dot(image, 2 * residuals_ + image);
}

/// A held variable's column is zeroed, so that every face has the same pattern.
std::vector<Vector> SparseGaussNewtonModel::minimise(const Indices& free, View held,
                                                     double radius) {
  SparseMatrix face = jacobian_;
  face.scale_columns(indicator(free, held.size()));
  const Vector downhill = -transposed_times(face, jacobian_ * held + residuals_);
  equations_.assign(std::move(face));
  const auto step_at = [&](double damping) {
    if (!equations_.factorise(damping)) return DampedStep{Vector(held.size())};
    const Vector s = equations_.solve(downhill);
    return DampedStep{s, dot(s, equations_.solve(s))};
  };
  return {items_at(damp_to_radius(step_at(0), 0, radius, step_at), free)};
}

}  // namespace ravine
