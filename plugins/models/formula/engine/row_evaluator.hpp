// Evaluates a fit's one residual over a table, one row in each lane. What depends on the variables
// alone is computed once for all rows, and memory beyond the table does not grow with its length.
#pragma once

#include <cstdint>
#include <ravine/model.hpp>
#include <vector>

#include "engine/point_evaluator.hpp"

namespace ravine::formula {

/// The inputs after the n variables are the columns.
struct Fit {
  Term residual;
  Term left;  ///< The two sides of the formula.
  Term right;
  std::vector<std::string> names;  ///< Of the columns.
  std::vector<Vector> columns;
  std::vector<std::uint32_t> lines;  ///< Of each row, in its file.
};

/// The value of `term` in each row, with the variables at `x`.
Vector tabulate(const Graph& graph, Term term, const Vector& x, const Fit& fit);

class RowEvaluator {
 public:
  /// `graph` must outlive it.
  RowEvaluator(const Graph& graph, Fit fit, std::size_t n);

  const Fit& fit() const { return fit_; }
  /// False if the second derivatives' program would be too long.
  bool has_hessian() const;

  /// Sets the objective, the residuals and their derivatives, and adds the objective's share to
  /// the Hessian. Any thread may call it.
  void evaluate(const Call& call) const;

 private:
  Routine make_first_derivatives() const;
  Routine make_second_derivatives() const;
  void fill_residuals(const Call& call) const;
  void fill_residuals_and_derivatives(const Call& call) const;
  void add_hessian(const Call& call) const;
  std::string reason_for_failure(const Call& call) const;

  const Graph& graph_;
  Fit fit_;
  std::size_t n_;
  Routine residual_;
  Lazy<Routine> first_derivatives_;
  Lazy<Routine> second_derivatives_;
};

}  // namespace ravine::formula
