// Vectors, matrices, and a point with all that was learnt about it.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace ravine {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

using Vector = std::vector<double>;

/// Dense, stored row after row.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), entries_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  bool empty() const { return entries_.empty(); }
  double& operator()(std::size_t i, std::size_t j) { return entries_[i * columns_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return entries_[i * columns_ + j]; }
  std::span<double> row(std::size_t i) { return entries().subspan(i * columns_, columns_); }
  std::span<const double> row(std::size_t i) const {
    return entries().subspan(i * columns_, columns_);
  }
  std::span<double> entries() { return entries_; }
  std::span<const double> entries() const { return entries_; }

  /// Keeps the memory, but not the entries' places.
  void reshape(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    entries_.resize(rows * columns);
  }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  Vector entries_;
};

/// An evaluated point. Derivatives are empty unless they were asked for.
struct Point {
  Vector x;
  bool failed = true;               ///< There is no value here; the objective is then NaN.
  bool feasible = false;            ///< Within the run's tolerance.
  double objective = not_a_number;  ///< Always minimised.
  double violation = infinity;      ///< The most by which a constraint is broken.
  Vector constraints;               ///< Each holds where it is <= 0, or == 0 for an equality.
  Vector residuals;
  Vector outputs;

  Vector gradient;
  Matrix constraint_jacobian;
  Matrix residual_jacobian;
  Matrix output_jacobian;
  Matrix hessian;

  // The entries of Problem::constraint_pattern(), residual_pattern() and hessian_pattern().
  Vector packed_constraint_jacobian{};
  Vector packed_residual_jacobian{};
  Vector packed_hessian{};
};

/// A strict ordering, fit for sorting: feasible points by objective, then the others by
/// violation, then those that failed.
inline bool better(const Point& a, const Point& b) {
  if (a.failed || b.failed) return !a.failed;
  if (a.feasible != b.feasible) return a.feasible;
  if (a.feasible || a.violation == b.violation) return a.objective < b.objective;
  return a.violation < b.violation;
}

/// A point that one stage hands to the next.
struct Candidate {
  Vector x;
  double objective = not_a_number;  ///< NaN when not known.
  double violation = 0;
  double step = 0;  ///< How far from x to look first. 0: no advice.
};

inline Candidate candidate(const Point& point, double step = 0) {
  return {point.x, point.objective, point.violation, step};
}

/// The derivatives to ask for. Values always come with them, at no cost if the host has them.
enum class Want : unsigned {
  values = 0,
  gradient = 1,
  constraint_jacobian = 2,
  residual_jacobian = 4,
  output_jacobian = 8,
  hessian = 16,
  precise = 32,  ///< Central differences, where differences are used.
  packed_constraint_jacobian = 64,
  packed_residual_jacobian = 128,
  packed_hessian = 256,
  relaxed = 512,  ///< The variables that are relaxable are not snapped.
};

constexpr Want operator|(Want a, Want b) {
  return static_cast<Want>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}

/// Whether `want` has any of `parts`.
constexpr bool has(Want want, Want parts) {
  return (static_cast<unsigned>(want) & static_cast<unsigned>(parts)) != 0;
}

}  // namespace ravine
