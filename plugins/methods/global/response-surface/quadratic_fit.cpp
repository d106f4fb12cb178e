#include "quadratic_fit.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/quadratic_program.hpp"

namespace ravine {
namespace {

/// With the products, the work for each point grows as n⁴.
constexpr std::size_t most_coupled_variables = 30;

std::size_t term_count(std::size_t n) {
  return n <= most_coupled_variables ? (n + 1) * (n + 2) / 2 : 1 + 2 * n;
}

}  // namespace

QuadraticFit::QuadraticFit(std::size_t variables)
    : n_(variables), normal_(term_count(n_), term_count(n_)), moments_(term_count(n_)) {}

void QuadraticFit::add(View u, double value) {
  terms_.assign(1, 1);
  terms_.insert(terms_.end(), u.begin(), u.end());
  for (const double component : u) terms_.push_back(component * component);
  for (std::size_t i = 1; terms_.size() < moments_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) terms_.push_back(u[i] * u[j]);
  }
  if (count_++ == 0) offset_ = value;
  value -= offset_;
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    add_scaled(normal_.row(k).first(k + 1), terms_[k], View(terms_).first(k + 1));
  }
  add_scaled(moments_, value, terms_);
  squares_ += value * value;
}

std::optional<QuadraticFit::Solution> QuadraticFit::solve_for(std::size_t terms) const {
  if (2 * count_ < 3 * terms || !std::isnormal(squares_)) return std::nullopt;
  Matrix normal(terms, terms);
  for (std::size_t i = 0; i < terms; ++i) {
    for (std::size_t j = 0; j <= i; ++j) normal(i, j) = normal(j, i) = normal_(i, j);
  }
  const std::optional<Matrix> factor = cholesky(normal);
  if (!factor) return std::nullopt;
  const View moments = View(moments_).first(terms);
  Vector coefficients = solve_cholesky(*factor, moments);

  const auto points = static_cast<double>(count_);
  const auto unknowns = static_cast<double>(terms);
  const double residual = std::max(squares_ - dot(coefficients, moments), epsilon * squares_);
  return Solution{std::move(coefficients), residual / (points - unknowns),
                  points * std::log(residual) + unknowns * std::log(points)};
}

std::optional<Vector> QuadraticFit::lowest_point(View coefficients) const {
  const Vector scaled = to_vector(coefficients) / max_norm(coefficients.subspan(1));
  Matrix hessian(n_, n_);
  for (std::size_t i = 0; i < n_; ++i) hessian(i, i) = 2 * scaled[1 + n_ + i];
  for (std::size_t i = 1, k = uncoupled_terms(); k < scaled.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) hessian(i, j) = hessian(j, i) = scaled[k++];
  }
  // Where the trend bends down it is taken as straight, which also leads to the cube's face.
  constexpr double least_curvature = 1e-10;
  const Spectrum spectrum = symmetric_spectrum(hessian);
  for (std::size_t k = 0; k < n_ && spectrum.values[k] < least_curvature; ++k) {
    const View axis = spectrum.vectors.row(k);
    add_outer(hessian, least_curvature - spectrum.values[k], axis, axis);
  }
  auto solution = solve({.hessian = hessian,
                         .gradient = to_vector(View(scaled).subspan(1, n_)),
                         .lower = Vector(n_, -1),
                         .upper = Vector(n_, 1)});
  if (!solution) return std::nullopt;
  return std::move(solution->x);
}

std::optional<Trend> QuadraticFit::trend() const {
  std::optional<Solution> chosen = solve_for(uncoupled_terms());
  if (!chosen) return std::nullopt;
  std::optional<Solution> full = solve_for(moments_.size());
  const bool coupled = full && full->criterion < chosen->criterion;
  if (coupled) chosen = std::move(full);
  std::optional<Vector> lowest = lowest_point(chosen->coefficients);
  if (!lowest) return std::nullopt;
  return Trend{std::move(*lowest), std::sqrt(chosen->variance), coupled};
}

}  // namespace ravine
