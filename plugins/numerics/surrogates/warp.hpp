// A family of rising maps of [0, 1] on to itself, which runs from a logarithm to a straight line
// and on to a mirrored logarithm.
#pragma once

#include <cmath>

namespace ravine {

/// w(z) = log(1 + (eᵗ - 1) z) / t, for the bend t. If z runs from a to b on a positive quantity,
/// the bend log(b / a) gives that quantity's logarithm.
class Warp {
 public:
  explicit Warp(double bend = 0)
      : bend_(std::abs(bend) < straight ? 0 : bend), growth_(std::expm1(bend_)) {}

  double operator()(double z) const { return bend_ == 0 ? z : std::log1p(growth_ * z) / bend_; }
  double inverse(double w) const { return bend_ == 0 ? w : std::expm1(bend_ * w) / growth_; }
  double slope(double z) const { return bend_ == 0 ? 1 : growth_ / (bend_ * (1 + growth_ * z)); }

 private:
  /// Below this, the map differs from z by no more than rounding does.
  static constexpr double straight = 1e-14;

  double bend_;
  double growth_;
};

}  // namespace ravine
