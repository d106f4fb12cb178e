// The problem within a box, with every variable real, as the child pipeline solves it.
#pragma once

#include "best_choice.hpp"

namespace ravine::branching {

/// What is left to decide within a box.
struct Subproblem {
  Subproblem(const Formulation& formulation, const Box& discrete_ranges);

  Vector nearest(Vector x) const;

  Box box;
  std::vector<std::size_t> free;  ///< The variables that are not fixed.
  std::vector<std::size_t> rows;  ///< The constraints that may still bind.
};

/// Effort is counted in units of about a microsecond. It is reckoned from sizes and counts, never
/// from a clock, so that a run can be repeated.
using Work = double;

Work certificate_work(const Subproblem& part);

class Relaxations {
 public:
  Relaxations(Stage& stage, const Formulation& formulation, BestChoice& best);

  /// The child's best point, which may be infeasible or failed. With `costs`, it minimises their
  /// product with x in place of the objective.
  Point solve(const Subproblem& part, const Vector& start, const Vector& costs = {});
  /// Optimises the real variables for the discrete values nearest to `x`, and offers the point.
  Point complete(const Vector& x);
  /// The bound of certificate.hpp, with its work counted.
  double certify(const Subproblem& part, const Box& box, const Point& point, double enough);

  Work work = 0;
  bool is_unbounded = false;  ///< The real variables of some choice can lower it without limit.

 private:
  struct End {
    Point point;
    bool has_converged;
  };

  End run_child(Pipeline child, const Subproblem& part, const Vector& start, const Vector& costs);
  /// Of one evaluation by the barrier method.
  Work sparse_work(const Subproblem& part) const;
  /// It leaves each point that it is asked for in `last`.
  Model model_of(const Subproblem& part, const Vector& costs, Vector& last) const;
  void evaluate(const Subproblem& part, const Vector& costs, const Batch& batch) const;

  Stage& stage_;
  const Formulation& formulation_;
  const Problem& problem_;
  BestChoice& best_;
  Shape shape_;
  Pipeline child_;
  Pipeline barrier_ = nullptr;  ///< For large relaxations, unless the user has named the child.
};

}  // namespace ravine::branching
