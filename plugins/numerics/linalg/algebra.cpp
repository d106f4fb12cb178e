#include "numerics/linalg/algebra.hpp"

#include <cmath>

#include "numerics/linalg/eigen.hpp"

namespace ravine {

double dot(View a, View b) { return as_eigen(a).dot(as_eigen(b)); }

double norm(View v) {
  const double square = dot(v, v);
  if (std::isnormal(square) || std::isnan(square)) return std::sqrt(square);
  const double largest = max_norm(v);
  if (largest == 0 || std::isinf(largest)) return largest;
  return largest * (as_eigen(v) / largest).norm();
}

double max_norm(View v) {
  return v.empty() ? 0 : as_eigen(v).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

void add_scaled(std::span<double> y, double factor, View x) { as_eigen(y) += factor * as_eigen(x); }

Vector& operator+=(Vector& a, View b) {
  add_scaled(a, 1, b);
  return a;
}

Vector& operator-=(Vector& a, View b) {
  add_scaled(a, -1, b);
  return a;
}

Vector& operator*=(Vector& v, double factor) {
  as_eigen(v) *= factor;
  return v;
}

Vector operator+(Vector a, View b) { return std::move(a += b); }
Vector operator-(Vector a, View b) { return std::move(a -= b); }
Vector operator-(Vector v) { return std::move(v *= -1); }
Vector operator*(double factor, Vector v) { return std::move(v *= factor); }

Vector operator/(Vector v, double divisor) {
  as_eigen(v) /= divisor;
  return v;
}

Matrix identity(std::size_t n, double diagonal) {
  Matrix a(n, n);
  for (std::size_t i = 0; i < n; ++i) a(i, i) = diagonal;
  return a;
}

Matrix transposed(const Matrix& a) { return to_matrix(as_eigen(a).transpose()); }

Vector operator*(const Matrix& a, View x) {
  Vector y(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) y[i] = dot(a.row(i), x);
  return y;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix c(a.rows(), b.columns());
  as_eigen(c).noalias() = as_eigen(a) * as_eigen(b);
  return c;
}

Vector transposed_times(const Matrix& a, View x) {
  Vector y(a.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) add_scaled(y, x[i], a.row(i));
  return y;
}

void add_outer(Matrix& a, double factor, View u, View v) {
  for (std::size_t i = 0; i < a.rows(); ++i) add_scaled(a.row(i), factor * u[i], v);
}

}  // namespace ravine
