// What the bracketing root finders share. A method only narrows a change of sign; `find_root`
// looks for one, and judges what lies in it: a root, or a pole, a jump or a gap in the function.
#pragma once

#include "numerics/one_variable/curve.hpp"

namespace ravine::one_variable {

inline bool opposite_signs(const Sample& a, const Sample& b) {
  return (a.residual < 0 && b.residual > 0) || (a.residual > 0 && b.residual < 0);
}

/// Two samples whose residuals differ in sign.
class SignChange {
 public:
  SignChange(Curve& curve, const Sample& left, const Sample& right);

  Stage& stage() const { return curve_.stage(); }
  const Sample& left() const { return left_; }
  const Sample& right() const { return right_; }
  Interval interval() const { return {left_.x, right_.x}; }
  /// The end with the smaller residual, and the other.
  const Sample& nearer() const;
  const Sample& farther() const { return &nearer() == &left_ ? right_ : left_; }

  /// Evaluates `x`, puts it in place of the end that has its sign, and reports the iteration. A
  /// point is moved a least step clear of the ends, so that the interval closes from both sides.
  Sample cut(double x);
  /// Whether there is nothing more to gain by cutting.
  bool closed() const;
  /// Whether the residual has grown while the interval shrank.
  bool is_pole() const;
  bool is_root() const;
  /// Whether the last cut met a point that has no value.
  bool has_gap() const { return gap_; }

 private:
  double resolution() const;

  Curve& curve_;
  Sample left_, right_;
  double first_length_;
  double first_residual_;
  double tolerance_;
  bool gap_ = false;
};

/// Adds a sample halfway between each one that failed and a neighbour that did not, since a root
/// may lie next to where the function ends.
void approach_failures(Curve& curve);

/// Runs `narrow` on changes of sign until one holds a root. Publishes the finding `interval`.
Ending find_root(Stage& stage, void (*narrow)(SignChange& bracket));

}  // namespace ravine::one_variable
