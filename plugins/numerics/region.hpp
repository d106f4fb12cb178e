// The finite box in which a global search draws its points.
#pragma once

#include <ravine/problem.hpp>
#include <ravine/random.hpp>

#include "numerics/algebra.hpp"

namespace ravine {

struct Region {
  /// The problem's bounds. Where one is missing, the region ends `reach` typical magnitudes
  /// from `centre`.
  Region(const Problem& problem, View centre, double reach = 2);

  double width(std::size_t i) const { return upper[i] - lower[i]; }
  /// A uniform point. The caller snaps it, if there are integers.
  Vector draw(Random& random) const;

  Vector lower;
  Vector upper;
};

}  // namespace ravine
