// Keeps a fast method that may wander as sure as bisection.
#pragma once

#include <cmath>
#include <utility>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {

class Safeguard {
 public:
  /// The point to try in place of a step from `from` to `proposal`, which may be NaN. A proposal
  /// stands if it is inside the interval and the steps halve at least every second time.
  /// Otherwise the point is halfway to the interval's farther end.
  double next(const Search& search, double from, double proposal) {
    const Interval& interval = search.interval;
    const double inward = interval.farther_end(from) - from;
    const double least = search.least_step();
    // A method that has arrived steps just past its answer, which closes the interval.
    if (std::abs(proposal - from) < least) proposal = from + std::copysign(least, inward);
    const bool trusted = interval.surrounds(proposal) && std::abs(proposal - from) < earlier_ / 2;
    if (!trusted) proposal = search.trial_at_end().value_or(from + inward / 2);
    earlier_ = std::exchange(last_, std::abs(proposal - from));
    return proposal;
  }

 private:
  double last_ = infinity;
  double earlier_ = infinity;
};

}  // namespace ravine::one_variable
