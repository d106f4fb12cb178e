// The limited-memory BFGS matrix, in the compact form of Byrd, Nocedal and Schnabel.
//
// With the last steps S, the changes of the gradient Y, and V = [Y S]:
//
//   B = θI - V N⁻¹Vᵀ,    N = | -D    Lᵀ/θ  |
//                            | L/θ   SᵀS/θ |
//
// where D holds the products sᵢᵀyᵢ, and L the products sᵢᵀyⱼ in which pair i is the newer.
// Variables are measured in the given units, and the objective in its steepest slope at the last
// restart, so that no square overflows.
#pragma once

#include <vector>

#include "numerics/linalg/algebra.hpp"
#include "sweeps.hpp"

namespace ravine::lbfgsb {

/// LDLᵀ without pivoting, which suits a matrix with a negative definite leading half.
class SaddleFactors {
 public:
  explicit SaddleFactors(std::size_t size) : factors_(size, size) {}

  /// False if the pivots do not have the signs of such a matrix.
  bool factorise(const Matrix& a);
  void solve(std::span<double> v) const;

 private:
  Matrix factors_;
};

class Memory {
 public:
  Memory(View scale, std::size_t pairs);

  /// Forgets all pairs, so that B = θI with a steepest-descent step of this length.
  void restart(const Point& here, double step);
  /// Learns from a step, unless it shows no positive curvature.
  void advance(const Point& from, const Point& to);

  std::size_t pairs() const { return std::min(count_, capacity_); }
  std::size_t width() const { return 2 * capacity_; }
  View scale() const { return scale_; }
  double theta() const { return theta_; }
  View gradient() const { return gradient_; }
  View projected_gradient() const { return projected_gradient_; }  ///< Vᵀg
  const Matrix& middle() const { return middle_; }                 ///< N
  const Matrix& gram() const { return gram_; }                     ///< VᵀV
  /// Copies row i of V. False if it is zero, as the variable has not moved in any stored step.
  bool read_row(std::size_t i, std::span<double> row) const;
  /// sum += V weights
  void add_columns(View weights, std::span<double> sum) const;

 private:
  void form_middle();

  View scale_;
  std::size_t capacity_;
  std::size_t count_ = 0;  ///< Pairs since the restart. Pair k is in slot k mod the capacity.
  double theta_ = 1;
  double per_unit_ = 1;
  std::vector<Vector> columns_;          ///< Of V. Those not yet in use are empty.
  std::vector<std::size_t> last_moved_;  ///< The count at each variable's last move.
  Vector gradient_, step_, change_;
  Vector projected_gradient_;
  std::vector<Products> products_;
  Matrix gram_, middle_;
};

}  // namespace ravine::lbfgsb
