// Noticing that iterations go on, and get nowhere.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <ravine/problem.hpp>

namespace ravine::sqp {

enum class Pace {
  advancing,
  creeping,  ///< For the first time.
  stuck,     ///< Creeping again.
};

/// The iterations are cut into laps. They creep if a lap ends no better, in objective or
/// violation, than an earlier one did.
class CreepWatch {
 public:
  explicit CreepWatch(const Problem& problem)
      : tolerance_(problem.tolerance()), lap_(shortest_lap + problem.size()) {}

  Pace after_move_to(const Point& here) {
    if (moves_++ % lap_ != 0) return Pace::advancing;
    if (lap_ends_.size() > remembered_laps) lap_ends_.pop_front();
    const bool no_better = std::ranges::any_of(lap_ends_, [&](const LapEnd& earlier) {
      return lesser_violation * earlier.violation <= std::max(here.violation, tolerance_) &&
             earlier.objective - least_gain * std::abs(earlier.objective) <= here.objective;
    });
    lap_ends_.push_back({here.objective, here.violation});
    if (!no_better) return Pace::advancing;
    return ++creeps_ == 1 ? Pace::creeping : Pace::stuck;
  }

  void forget_laps() { lap_ends_.clear(); }

 private:
  /// A lap has this many iterations, and one for each variable, which BFGS needs to learn.
  static constexpr std::size_t shortest_lap = 30;
  /// A point that was feasible by luck, early on, must not count for ever.
  static constexpr std::size_t remembered_laps = 4;
  /// A lap is better if it leaves this share of the violation, or gains this share of the
  /// objective.
  static constexpr double lesser_violation = 0.9;
  static constexpr double least_gain = 1e-7;

  struct LapEnd {
    double objective;
    double violation;
  };

  double tolerance_;
  std::size_t lap_;
  std::size_t moves_ = 0;
  int creeps_ = 0;
  std::deque<LapEnd> lap_ends_;
};

}  // namespace ravine::sqp
