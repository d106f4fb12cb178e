// The quadratic program of one iteration.
#pragma once

#include <optional>
#include <ravine/problem.hpp>
#include <vector>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::sqp {

inline constexpr Want first_derivatives = Want::gradient | Want::constraint_jacobian;

/// The constraints and the bounds that a step treats as equalities.
struct WorkingSet {
  std::vector<std::size_t> constraints;
  std::vector<std::size_t> bounds;
};

struct Step {
  Vector d;  ///< Relative to the sizes of the variables.
  Vector multipliers;
  WorkingSet working;
  Vector violations;     ///< That the linearised constraints are left with.
  bool limited = false;  ///< By the move limit.
  /// Where the linearised constraints cannot be met: the price of each one's violation, and the
  /// share of the priced violation that the best step would remove.
  Vector prices{};
  double curable = 1;

  bool is_elastic() const { return !prices.empty(); }
};

/// By how much each constraint with these values is broken.
Vector violations(const Problem& problem, Vector constraints);

/// The problem linearised at a point, in steps d relative to the sizes of the variables.
class Subproblem {
 public:
  /// A step may cover the share `reach` of the way to a bound.
  Subproblem(const Problem& problem, const Point& here, Vector sizes, double reach);

  View sizes() const { return sizes_; }
  const Vector& gradient() const { return gradient_; }
  /// The length of each constraint's gradient.
  const Vector& steepness() const { return steepness_; }
  /// The unit normals of a working set, as rows.
  Matrix normals(const WorkingSet& working) const;
  /// The multipliers that best balance the gradient on a working set.
  Vector estimate_multipliers(const WorkingSet& working) const;
  /// The length of the part of the gradient that they leave unbalanced.
  double kkt_residual(const WorkingSet& working) const;
  /// The point that a step leads to.
  Vector place(View d) const;

  /// The step within the move limit, if the linearised constraints can be met there.
  std::optional<Step> solve(const Matrix& hessian, double limit) const;
  /// A step that trades the objective against violations, which are measured in `units`.
  std::optional<Step> solve_elastic(const Matrix& hessian, double limit, View units) const;
  /// The step again, with the constraints shifted to have the true values at its end.
  std::optional<Vector> correct(const Matrix& hessian, double limit, View d,
                                View constraints) const;

 private:
  QuadraticProgram program(const Matrix& hessian, double limit, View constraints) const;
  QuadraticProgram with_slacks(const QuadraticProgram& rigid, View broken, View weights) const;
  Step read_step(const QuadraticSolution& solution, double limit) const;

  const Problem& problem_;
  double reach_;
  Vector x_, constraints_;
  Vector sizes_, gradient_, steepness_;
  Matrix jacobian_;
  Vector lower_, upper_;
};

}  // namespace ravine::sqp
