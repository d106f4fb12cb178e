// The frequencies that a table can show, and those that it does.
#pragma once

#include <ravine/point.hpp>

namespace ravine::formula {

/// Frequencies are in cycles over the span of the predictor.
struct Periodogram {
  double highest = 1;  ///< Nyquist's limit, for the usual spacing of the rows.
  Vector peaks{};      ///< The strongest first.
};

/// Of `y` against `x`, which may be in any order and unevenly spaced.
Periodogram periodogram(const Vector& x, const Vector& y);

}  // namespace ravine::formula
