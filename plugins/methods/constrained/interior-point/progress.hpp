// What the last steps show, for one weight of the barrier.
#pragma once

#include <algorithm>
#include <cmath>

#include "filter.hpp"

namespace ravine::interior {

class Progress {
 public:
  /// A step has been taken, at this share of its length, to a point that may be `feasible`.
  void note_step(Merits from, Merits to, bool feasible, double share, double weight) {
    constexpr double short_share = 0.1;
    constexpr double clear_fall = 0.8;
    constexpr double flat_share_of_weight = 0.01;
    ++steps_;
    ++short_steps_;
    if (feasible || share > short_share || to.infeasibility < clear_fall * infeasibility_) {
      infeasibility_ = to.infeasibility;
      short_steps_ = 0;
    }
    const double negligible = flat_share_of_weight * weight + 100 * epsilon * std::abs(to.barrier);
    const bool flat = feasible && std::abs(to.barrier - from.barrier) <= negligible;
    flat_steps_ = flat ? flat_steps_ + 1 : 0;
  }

  /// A step that had to be halved often calls for more damping in the next.
  void note_halvings(int halvings, double damping, double force) {
    constexpr int many = 3;
    constexpr double least = 1e-6;
    constexpr double most = 1e6;
    if (halvings >= many) {
      caution_ = std::clamp(10 * damping, least * force, most * force);
    } else {
      caution_ = caution_ > least * force / 10 ? caution_ / 5 : 0;
    }
  }

  /// The least damping for the next step.
  double caution() const { return caution_; }
  void set_caution(double caution) { caution_ = caution; }
  /// After a restoration.
  void forget_steps() { caution_ = short_steps_ = flat_steps_ = 0; }

  /// Bounds cut every step short, while the multipliers grow without end.
  bool is_jammed() const { return short_steps_ >= 10; }
  /// The barrier function no longer changes. At a kink, or where the constraints leave no interior,
  /// that is as far as its problem can be solved.
  bool is_flat() const { return flat_steps_ >= 5; }
  bool is_idle() const { return steps_ >= 500 || flat_steps_ >= 12; }

 private:
  double caution_ = 0;
  double infeasibility_ = infinity;  ///< Before the short steps.
  int steps_ = 0;
  int short_steps_ = 0;
  int flat_steps_ = 0;
};

}  // namespace ravine::interior
