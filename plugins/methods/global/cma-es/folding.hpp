// The map from the unbounded space that CMA-ES searches onto the problem's bounds.
//
// Each coordinate is measured in widths of the search box. The map is linear inside the bounds,
// bends over in a parabola close to each, and is mirrored beyond it. A minimum on a bound so
// becomes a smooth interior one, and no point is repaired or penalised.
#pragma once

#include <span>
#include <vector>

#include "numerics/sampling/sampler.hpp"

namespace ravine {

class Folding {
 public:
  Folding(const Problem& problem, const SearchBox& box);

  /// Turns a point of the search space into one of the problem, in place.
  void fold(std::span<double> point) const;
  /// A point of the search space that folds onto `x`.
  Vector unfold(Vector x) const;
  bool is_periodic(std::size_t i) const;

 private:
  struct Axis {
    double origin;
    double width;
    double lower;
    double upper;
    double low;  ///< The bounds again, in widths from the origin.
    double high;
  };
  static double bend(const Axis& axis, double u);

  std::vector<Axis> axes_;
};

}  // namespace ravine
