#include "numerics/linalg/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "numerics/linalg/eigen.hpp"

namespace ravine {

std::optional<Matrix> cholesky(const Matrix& a) {
  const Eigen::LLT<Eigen::MatrixXd> factors{Eigen::MatrixXd(as_eigen(a))};
  if (factors.info() != Eigen::Success || !factors.matrixLLT().allFinite()) return std::nullopt;
  return to_matrix(Eigen::MatrixXd(factors.matrixL()));
}

Vector solve_cholesky(const Matrix& l, View b) {
  Eigen::VectorXd x = as_eigen(b);
  as_eigen(l).triangularView<Eigen::Lower>().solveInPlace(x);
  as_eigen(l).transpose().triangularView<Eigen::Upper>().solveInPlace(x);
  return to_vector(x);
}

Spectrum symmetric_spectrum(const Matrix& a) {
  if (a.empty()) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver{Eigen::MatrixXd(as_eigen(a))};
  return {to_vector(solver.eigenvalues()), to_matrix(solver.eigenvectors().transpose())};
}

SingularValues singular_values(const Matrix& a) {
  if (a.empty()) return {{}, Matrix(0, a.rows()), Matrix(0, a.columns())};
  const Eigen::JacobiSVD<Eigen::MatrixXd> svd(Eigen::MatrixXd(as_eigen(a)),
                                              Eigen::ComputeThinU | Eigen::ComputeThinV);
  return {to_vector(svd.singularValues()), to_matrix(svd.matrixU().transpose()),
          to_matrix(svd.matrixV().transpose())};
}

Vector least_squares(const Matrix& a, View b) {
  if (a.empty()) return Vector(a.columns());
  const Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors{
      Eigen::MatrixXd(as_eigen(a))};
  const Eigen::VectorXd x = factors.solve(Eigen::VectorXd(as_eigen(b)));
  return to_vector(x);
}

}  // namespace ravine
