// The highest function that is sure to lie under all samples' cones f(x[i]) - L |x - x[i]|.
#pragma once

#include <vector>

#include "numerics/one_variable/curve.hpp"

namespace ravine::one_variable {

/// The part of the broken line between two neighbouring samples.
struct Tooth {
  Sample left, right;
  double x = 0;      ///< Where to evaluate next.
  double bound = 0;  ///< The lowest that the function can be.
};

class BrokenLine {
 public:
  /// Begins with the curve's samples. `given` is the user's L, or 0. An estimate of L is
  /// `reliability` times the steepest slope seen.
  BrokenLine(const Curve& curve, double given, double reliability);

  const Tooth& lowest() const { return teeth_.front(); }
  /// Replaces the lowest tooth by the two on either side of `sample`.
  void split_lowest(const Sample& sample);

  double lipschitz() const { return lipschitz_; }
  double steepest_slope() const { return steepest_; }
  bool contradicted() const { return given_ > 0 && steepest_ > given_; }
  /// Whether the bound rests on the user's L alone, and covers the whole range.
  bool proven() const { return given_ > 0 && !contradicted() && !has_failures_; }

 private:
  void add(const Sample& left, const Sample& right);
  void shape(Tooth& tooth) const;

  const Curve& curve_;
  double given_;
  double reliability_;
  double lipschitz_;
  double steepest_ = 0;
  bool has_failures_ = false;
  std::vector<Tooth> teeth_;  ///< A heap, with the lowest first.
};

}  // namespace ravine::one_variable
