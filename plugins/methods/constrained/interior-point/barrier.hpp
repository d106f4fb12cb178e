// The logarithmic barrier that stands for the bounds, and the bounds' multipliers z.
#pragma once

#include "standard_form.hpp"

namespace ravine::interior {

class Barrier {
 public:
  Barrier(const StandardForm& form, double weight);

  /// μ, in -μ Σ log d, where d is the distance from a bound.
  double weight() const { return weight_; }
  void set_weight(double weight) { weight_ = weight; }
  /// Sets each z to μ / d, or to `most` if that is less.
  void centre(View v, double most);
  /// Sets each z to `z`.
  void level(double z);

  double value(View v) const;
  Vector gradient(View v) const;
  /// The diagonal of its primal-dual Hessian: Σ z / d.
  Vector curvature(View v) const;
  /// Adds the bounds' share of the Lagrangian's gradient.
  void add_forces(Vector& gradient) const;
  /// The largest |z d - target|.
  double complementarity_error(View v, double target) const;

  /// The longest share of `step`, up to 1, that keeps clear of the bounds.
  double longest_share(View v, View step) const;
  /// v + share * step, which rounding does not put on a bound.
  Vector moved(View v, double share, View step) const;
  /// Takes the multipliers' Newton step that goes with `step` from `v`, which has led to `reached`.
  void follow(View v, View step, View reached);

 private:
  struct Bound {
    std::size_t i;
    double sign;  ///< 1 for a lower bound, -1 for an upper one.
    double limit;
    double pull;  ///< Towards a lone bound, whose barrier would otherwise push without end.
    double z = 1;

    double distance(View v) const { return sign * (v[i] - limit); }
  };

  /// How much of the way to a bound one step may go.
  double boundary_fraction() const;

  std::vector<Bound> bounds_;
  double weight_;
};

}  // namespace ravine::interior
