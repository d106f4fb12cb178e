// The loop of the methods that go downhill from one feasible point to the next.
#pragma once

#include <functional>
#include <optional>

#include "numerics/local/linearized.hpp"

namespace ravine {

/// A feasible point with its first derivatives, and what is known of it.
struct Footing {
  Point point;
  Magnitudes sizes;
  Stationarity optimality;
};

/// Reports its iteration and returns a lower feasible point, or nothing if it finds none.
using FeasibleStep = std::function<std::optional<Point>(const Footing&)>;

/// Makes the start feasible, then steps until the Karush-Kuhn-Tucker conditions hold. The stage
/// has the options `tolerance` and `iterations`.
Ending descend_feasibly(Stage& stage, const FeasibleStep& step);

/// The largest t for which the step t d stays within `planes`, taking no notice of those that are
/// nearer than `touching`.
double room_along(const QuadraticProgram& planes, View d, double touching);

/// Armijo's test for a step that promised to change the objective by `predicted_change` < 0.
inline bool falls_enough(const Point& from, const Point& to, double predicted_change) {
  return to.objective < from.objective && to.objective - from.objective <= 1e-4 * predicted_change;
}

}  // namespace ravine
