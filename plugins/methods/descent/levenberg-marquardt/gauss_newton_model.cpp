#include "gauss_newton_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ravine {

GaussNewtonModel::GaussNewtonModel(Triangle reduced, View scaling) : reduced_(std::move(reduced)) {
  for (std::size_t i = 0; i < scaling.size(); ++i) {
    for (std::size_t j = i; j < scaling.size(); ++j) reduced_.factor(i, j) /= scaling[j];
  }
  gradient_ = 2 * transposed_times(reduced_.factor, reduced_.offset);
}

double GaussNewtonModel::curvature(View s) const {
  const Vector image = reduced_.factor * s;
  return dot(image, image);
}

double GaussNewtonModel::change(View s) const {
  const Vector image = reduced_.factor * s;
  return dot(image, 2 * reduced_.offset + image);
}

std::vector<Vector> GaussNewtonModel::minimise(const Indices& free, View held, double radius) {
  const std::size_t n = free.size();
  free_ = free;
  Triangle face = reduced_;
  if (n < held.size()) {
    Matrix columns(held.size(), n);
    for (std::size_t i = 0; i < held.size(); ++i) {
      for (std::size_t k = 0; k < n; ++k) columns(i, k) = reduced_.factor(i, free[k]);
    }
    face = Triangle(n);
    face.absorb(columns, reduced_.factor * held + reduced_.offset);
  }

  const auto step_at = [&](double damping) {
    damping_ = damping;
    damped_ = face;
    if (damping > 0) damped_.absorb(identity(n, std::sqrt(damping)), Vector(n));
    const Vector s = -damped_.solve(damped_.offset);
    const Vector turned = damped_.solve_transposed(s);
    return DampedStep{s, dot(turned, turned)};
  };
  // Where the Gauss-Newton step is not unique, a trace of damping picks the shortest.
  const double trace = std::max(1e-12 * max_norm(face.factor.entries()), 1e-100);
  DampedStep step = step_at(face.is_singular() ? trace * trace : 0);
  if (!std::isfinite(step.sensitivity)) step = step_at(trace * trace);
  return {damp_to_radius(std::move(step), damping_, radius, step_at)};
}

Vector GaussNewtonModel::correction(View s, View pull) const {
  Vector imbalance;
  for (const std::size_t i : free_) imbalance.push_back(pull[i] + damping_ * s[i]);
  const Vector moves = damped_.solve(damped_.solve_transposed(std::move(imbalance)));
  Vector correction(s.size());
  for (std::size_t k = 0; k < free_.size(); ++k) correction[free_[k]] = -moves[k];
  return correction;
}

}  // namespace ravine
