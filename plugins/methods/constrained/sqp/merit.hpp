// The merit function f + Σ wⱼ violationⱼ, and the search that lowers it along a step.
#pragma once

#include "numerics/scaling/resolution.hpp"
#include "subproblem.hpp"

namespace ravine::sqp {

class MeritFunction {
 public:
  explicit MeritFunction(const Problem& problem) : problem_(problem) { forget(); }

  /// Sets weights with which the step leads downhill. Returns the fall that its slope predicts.
  double adapt(const Point& here, const Subproblem& subproblem, const Step& step);
  void forget() { weights_.assign(problem_.constraint_count(), 0); }
  /// NaN for a failed point.
  double operator()(const Point& point) const;

 private:
  const Problem& problem_;
  Vector weights_;
};

struct Move {
  Point point;    ///< With its first derivatives.
  double length;  ///< The share of the step that was taken.
};

/// A backtracking search along one step.
struct ArcSearch {
  /// Nothing if no length gains enough.
  std::optional<Move> run() const;

  bool accepts(const Point& trial, double length) const;
  bool strays(const Point& trial) const;
  std::optional<Vector> correction_for(const Point& trial) const;

  const Problem& problem;
  const Resolution& resolution;
  const MeritFunction& merit;
  const Subproblem& subproblem;
  const Matrix& hessian;
  const Point& here;
  const Step& step;
  double predicted_reduction;
  double limit;
};

}  // namespace ravine::sqp
