// Fletcher and Leyffer's filter: a step must lower the infeasibility θ or the barrier function φ,
// compared with the present point and with some earlier ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <ravine/point.hpp>
#include <vector>

namespace ravine::interior {

struct Merits {
  double infeasibility;
  double barrier;
};

/// The constants are Wächter and Biegler's.
class Filter {
 public:
  explicit Filter(double first_infeasibility)
      : most_(1e4 * std::max(first_infeasibility, 1.0)), small_(1e-8 * most_) {}

  void clear() { entries_.clear(); }
  /// Bars the points that are no better than this one.
  void add(Merits merits) { entries_.push_back(merits); }
  bool admits(Merits trial) const {
    return trial.infeasibility <= most_ &&
           std::all_of(entries_.begin(), entries_.end(),
                       [&](Merits entry) { return improves(trial, entry); });
  }

  /// Whether `trial` may follow `here`, at this share of a step along which φ has this slope.
  /// If so, the filter is made to remember `here`, unless φ has fallen as its slope foretold.
  bool accept(Merits here, Merits trial, double share, double slope) {
    if (!admits(trial)) return false;
    const bool aims_at_objective = slope < 0 && share > switching_share(here, slope);
    const bool descends = trial.barrier <= here.barrier + armijo * share * slope + rounding(here);
    if (aims_at_objective && here.infeasibility <= small_) return descends;
    if (!improves(trial, here)) return false;
    if (!(aims_at_objective && descends)) add(here);
    return true;
  }

  /// The share of a step below which its linear model promises nothing acceptable.
  double least_share(Merits here, double slope) const {
    constexpr double safety = 0.05;
    constexpr double shortest = 1e-12;
    double share = infeasibility_margin;
    if (slope < 0) share = std::min(share, barrier_margin * here.infeasibility / -slope);
    if (slope < 0 && here.infeasibility <= small_) {
      share = std::min(share, switching_share(here, slope));
    }
    return std::max(safety * share, shortest);
  }

 private:
  static constexpr double infeasibility_margin = 1e-5;
  static constexpr double barrier_margin = 1e-8;
  static constexpr double armijo = 1e-8;

  static double rounding(Merits merits) { return 10 * epsilon * std::abs(merits.barrier); }
  static bool improves(Merits trial, Merits on) {
    return trial.infeasibility < (1 - infeasibility_margin) * on.infeasibility ||
           trial.barrier <= on.barrier - barrier_margin * on.infeasibility + rounding(on);
  }
  /// Beyond this share, the gain in φ that a step promises outweighs the infeasibility.
  static double switching_share(Merits here, double slope) {
    return std::pow(here.infeasibility, 1.1) / std::pow(-slope, 2.3);
  }

  double most_;
  double small_;
  std::vector<Merits> entries_;
};

}  // namespace ravine::interior
