// Our vectors and matrices as Eigen sees them, without a copy.
#pragma once

#include <Eigen/Core>
#include <ravine/point.hpp>
#include <span>

namespace ravine {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Index to_index(std::size_t size) { return static_cast<Eigen::Index>(size); }

inline Eigen::Map<const Eigen::VectorXd> as_eigen(std::span<const double> v) {
  return {v.data(), to_index(v.size())};
}
inline Eigen::Map<Eigen::VectorXd> as_eigen(std::span<double> v) {
  return {v.data(), to_index(v.size())};
}
inline Eigen::Map<Eigen::VectorXd> as_eigen(Vector& v) { return as_eigen(std::span(v)); }
inline Eigen::Map<const RowMajorMatrix> as_eigen(const Matrix& a) {
  return {a.entries().data(), to_index(a.rows()), to_index(a.columns())};
}
inline Eigen::Map<RowMajorMatrix> as_eigen(Matrix& a) {
  return {a.entries().data(), to_index(a.rows()), to_index(a.columns())};
}

template <class Expression>
Vector to_vector(const Eigen::MatrixBase<Expression>& expression) {
  Vector v(static_cast<std::size_t>(expression.size()));
  as_eigen(v) = expression;
  return v;
}

template <class Expression>
Matrix to_matrix(const Eigen::MatrixBase<Expression>& expression) {
  Matrix a(static_cast<std::size_t>(expression.rows()),
           static_cast<std::size_t>(expression.cols()));
  as_eigen(a) = expression;
  return a;
}

}  // namespace ravine
