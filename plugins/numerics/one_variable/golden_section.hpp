// The golden section's loop, which `derivative-bisection` turns to where slopes are dear.
#pragma once

#include <numbers>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {

/// The shorter part of an interval that is cut in the golden ratio τ: 1 - 1/τ = 0.381966…
inline constexpr double golden_share = 2 - std::numbers::phi;

inline void narrow_by_golden_section(Search& search) {
  const Interval& interval = search.interval;
  double kept = not_a_number;
  do {
    Vector places{interval.at(golden_share), interval.at(1 - golden_share)};
    // The point kept from the last step is at one of them, unless rounding has moved it in time.
    for (double& place : places) {
      if (std::abs(place - kept) < interval.length() / 20) place = kept;
    }
    const std::vector<Sample> pair = search.at(places);
    kept = pair[search.keep_around_lowest(pair)].x;
    search.report();
  } while (!search.resolved());
}

}  // namespace ravine::one_variable
