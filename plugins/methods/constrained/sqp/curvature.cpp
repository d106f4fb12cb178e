#include "curvature.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"

namespace ravine::sqp {
namespace {

constexpr std::size_t replayed_steps = 30;
/// Powell's damping keeps at least this share of the curvature along a step.
constexpr double damped_share = 0.2;
/// One update scales the whole matrix down by no more than this.
constexpr double least_rescaling = 0.5;
/// The first matrix keeps at least this share of the guess, however flat its one step was.
constexpr double least_first_share = 1e-3;
/// A direction whose squared part along the unit normals is less than this is a tangent.
constexpr double tangent_part = 1e-12;
/// Of the largest entry: the least curvature that a Cholesky factor resolves, and what is added
/// along the normals once they are uncoupled.
constexpr double resolved_share = 1e-14;
constexpr double uncoupled_share = 1e-6;
/// The first stiffness that is tried along the normals is 2 to this power of the largest entry.
constexpr int softest_exponent = -12;

Matrix plus(Matrix a, double factor, const Matrix& b) {
  add_scaled(a.entries(), factor, b.entries());
  return a;
}

/// Turns the curvature along the rows of `basis` positive, keeping its size.
void reflect_curvature(Matrix& hessian, const Matrix& basis, double least) {
  if (basis.empty()) return;
  const Spectrum reduced = symmetric_spectrum(basis * hessian * transposed(basis));
  const Matrix directions = reduced.vectors * basis;
  for (std::size_t k = 0; k < reduced.values.size(); ++k) {
    const double value = reduced.values[k];
    add_outer(hessian, std::max(std::abs(value), least) - value, directions.row(k),
              directions.row(k));
  }
}

void update(Matrix& hessian, const Vector& step, Vector change) {
  Vector image = hessian * step;
  double expected = dot(step, image);
  const double found = dot(step, change);
  if (!std::isnormal(expected) || expected < 0 || !std::isfinite(found)) return;
  if (found <= 0) change *= 0;  // Of negative curvature, learn only that there is little.
  if (found < expected) {
    // The updates are slow to mend a curvature that is too large, so the whole is scaled down.
    const double factor = std::max(found / expected, least_rescaling);
    for (double& entry : hessian.entries()) entry *= factor;
    image *= factor;
    expected *= factor;
  }
  if (found < damped_share * expected) {
    const double share = (1 - damped_share) * expected / (expected - std::max(found, 0.0));
    change = share * change + (1 - share) * image;
  }
  add_outer(hessian, -1 / expected, image, image);
  add_outer(hessian, 1 / dot(step, change), change, change);
}

}  // namespace

Matrix convexify(const Problem& problem, Matrix hessian, const Matrix& normals, double least) {
  assert(least > 0 && normals.columns() == hessian.rows());
  const std::size_t n = hessian.rows();
  if (cholesky(plus(hessian, -least, identity(n)))) return hessian;

  problem.poll();
  const Spectrum split = symmetric_spectrum(transposed(normals) * normals);
  const auto freedom = static_cast<std::size_t>(std::count_if(
      split.values.begin(), split.values.end(), [](double v) { return v < tangent_part; }));
  Matrix tangents(freedom, n);
  std::copy_n(split.vectors.entries().begin(), freedom * n, tangents.entries().begin());
  const Matrix across = plus(identity(n), -1, transposed(tangents) * tangents);

  const double size = std::max(max_norm(hessian.entries()), least);
  least = std::max(least, resolved_share * size);
  Matrix convex = std::move(hessian);
  problem.poll();
  reflect_curvature(convex, tangents, least);
  for (int power = softest_exponent; power <= 0; power += 2) {
    problem.poll();
    const double stiffness = std::max(std::ldexp(size, power), least);
    if (cholesky(plus(convex, stiffness, across))) return plus(convex, 2 * stiffness, across);
  }
  // The tangent directions are too flat to bear their coupling to the normal ones. Without that
  // coupling, convergence is still superlinear over two steps.
  const Matrix along = plus(identity(n), -1, across);
  Matrix apart = plus(along * convex * along, 1, across * convex * across);
  problem.poll();
  reflect_curvature(apart, identity(n), least);
  return plus(apart, uncoupled_share * size, across);
}

Vector QuasiNewton::Secant::change(View multipliers) const {
  return transposed_times(jacobian_change, multipliers) + gradient_change;
}

void QuasiNewton::record(const Point& from, const Point& to) {
  recent_.push_back({to.x - from.x, to.gradient - from.gradient,
                     plus(to.constraint_jacobian, -1, from.constraint_jacobian)});
}

void QuasiNewton::forget() {
  recent_.clear();
  settled_ = {};
}

/// A multiple of the identity for relative steps, with the curvature of the newest step.
Matrix QuasiNewton::first_guess(View multipliers, View sizes, double guess) const {
  if (!recent_.empty()) {
    Vector step = recent_.back().step;
    const double curvature = dot(step, recent_.back().change(multipliers));
    for (std::size_t i = 0; i < step.size(); ++i) step[i] /= sizes[i];
    if (curvature > 0) guess = std::max(curvature / dot(step, step), least_first_share * guess);
  }
  Matrix hessian(sizes.size(), sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) hessian(i, i) = guess / (sizes[i] * sizes[i]);
  return hessian;
}

Matrix QuasiNewton::hessian(View multipliers, View sizes, double guess) {
  Matrix hessian = settled_.empty() ? first_guess(multipliers, sizes, guess) : settled_;
  while (recent_.size() > replayed_steps) {
    update(hessian, recent_.front().step, recent_.front().change(multipliers));
    recent_.pop_front();
    settled_ = hessian;
  }
  for (const Secant& secant : recent_) update(hessian, secant.step, secant.change(multipliers));
  return hessian;
}

}  // namespace ravine::sqp
