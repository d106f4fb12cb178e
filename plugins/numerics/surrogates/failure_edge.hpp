// Where calls fail, as a constraint that a search on models can keep to.
#pragma once

#include <optional>
#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// Failures that lie to one side of the usable sites nearby are taken for a region with a flat
/// edge, along which a search can slide. Any others rule out only the sites that are nearest to
/// them. Either way, a search that presses against the edge about halves its doubt with each call.
class FailureEdge {
 public:
  /// Neither list is empty.
  FailureEdge(std::vector<Vector> usable, std::vector<Vector> failed, View centre);

  /// Not above 0 where a call should have a value. Also writes the gradient, unless that is empty.
  double row(View site, std::span<double> gradient) const;

 private:
  struct Plane {
    Vector normal;
    double offset;
  };
  std::optional<Plane> separating_plane(View centre, std::size_t most) const;

  std::vector<Vector> usable_;  ///< The nearest to the centre first.
  std::vector<Vector> failed_;
  std::optional<Plane> plane_;
};

double squared_distance(View a, View b);

}  // namespace ravine
