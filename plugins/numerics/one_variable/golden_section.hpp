// The golden section's loop, which `derivative-bisection` turns to where slopes are dear.
#pragma once

#include <numbers>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {

/// The shorter part of an interval that is cut in the golden ratio τ: 1 - 1/τ = 0.381966…
inline constexpr double golden_share = 2 - std::numbers::phi;

inline void narrow_by_golden_section(Search& search) {
  const Interval& interval = search.interval;
  std::vector<Sample> pair = search.at({interval.at(golden_share), interval.at(1 - golden_share)});
  for (;;) {
    const bool kept_left = search.keep_around_lowest(pair) == 0;
    search.report();
    if (search.resolved()) return;
    if (kept_left) {
      pair = {search.at(interval.at(golden_share)), pair[0]};
    } else {
      pair = {pair[1], search.at(interval.at(1 - golden_share))};
    }
  }
}

}  // namespace ravine::one_variable
