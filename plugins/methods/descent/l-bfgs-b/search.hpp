// The line search of L-BFGS-B. It works in place, so that a large problem allocates nothing.
#pragma once

#include "direction.hpp"
#include "numerics/scaling/resolution.hpp"

namespace ravine::lbfgsb {

class Search {
 public:
  Search(const Problem& problem, const Resolution& resolution, const Direction& direction)
      : problem_(problem), resolution_(resolution), direction_(direction) {}

  /// The length of a step that gains enough, or 0 if there is none.
  double run(const Point& here);
  /// Where that step ends, with its gradient.
  Point& reached() { return best_; }

 private:
  /// The objective at a length along the direction. The value is NaN where the point failed.
  struct Sample {
    double length, value, slope;
  };

  Sample sample(const Point& here, double length);
  double narrow(const Point& here, double length);
  static double interpolate(const Sample& low, const Sample& high);

  const Problem& problem_;
  const Resolution& resolution_;
  const Direction& direction_;
  Point trial_, best_;
};

}  // namespace ravine::lbfgsb
