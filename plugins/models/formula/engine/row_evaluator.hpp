// Evaluates a fit's one residual over a table, one row in each lane. What depends on the variables
// alone is computed once for all rows, and memory beyond the table does not grow with its length.
#pragma once

#include <cstdint>
#include <ravine/model.hpp>
#include <string>
#include <vector>

#include "engine/point_evaluator.hpp"

namespace ravine::formula {

/// One formula over the rows of a table. The inputs after the n variables are the columns.
struct Fit {
  Term observed;  ///< The two sides. If only one is free of variables, it is this.
  Term fitted;
  Term difference;  ///< The left side less the right.
  Term weighted;
  Term residual;  ///< After the loss.

  std::vector<std::string> names;    ///< Of the columns.
  std::vector<Vector> columns;       ///< Empty for one that only other formulas use.
  std::vector<std::uint32_t> lines;  ///< Of each row, in its file.
  std::size_t first = 0;             ///< The place of its first row among all the residuals.
  std::string formula;
  std::string file;  ///< Empty if the problem has only one.
};

/// The inputs that `terms` are computed from, in rising order.
std::vector<std::size_t> inputs_of(const Graph& graph, std::span<const Term> terms);

/// The value of `term` in each row, with the variables at `x`.
Vector tabulate(const Graph& graph, Term term, const Vector& x, const Fit& fit);

class RowEvaluator {
 public:
  /// `graph` must outlive it.
  RowEvaluator(const Graph& graph, Fit fit, std::size_t n);

  const Fit& fit() const { return fit_; }
  /// False if the second derivatives' program would be too long.
  bool has_hessian() const;

  /// Sets its rows' residuals and Jacobian, and adds their share to the objective and to its
  /// derivatives. Any thread may call it.
  void add_to(const Call& call) const;
  /// The same for first derivatives alone, of which either may be empty. A row with no value is
  /// NaN.
  void linearize(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian,
                 std::span<double> gradient = {}) const;

 private:
  Routine make_first_derivatives() const;
  Routine make_second_derivatives() const;
  void fill_residuals(const Call& call) const;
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
