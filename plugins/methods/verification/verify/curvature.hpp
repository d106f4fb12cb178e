// A quadratic model of the Lagrangian on a face, in its own principal directions.
#pragma once

#include "active_set.hpp"

namespace ravine::verdict {

/// Along `direction`, which has length 1, the model is  slope t + ½ curvature t².
struct Mode {
  Vector direction;
  double slope = 0;
  double curvature = 0;
};

/// The radius of the first probes, and of the differences that measure curvature.
inline constexpr double near_radius = 1e-4;

struct Curvature {
  std::vector<Mode> modes;      ///< The least curvature first.
  double radius = near_radius;  ///< Larger where the values are too coarse to show less.

  double stiffest() const;
  bool curves_down() const { return !modes.empty() && modes[0].curvature < -1e-3 * stiffest(); }
  bool is_well_conditioned() const {
    return modes.empty() || modes[0].curvature > 1e-5 * stiffest();
  }
};

/// By the cheapest means that the problem offers. On a large face the modes span only a Krylov
/// space, which holds most of the Newton step and the extremes of the curvature.
Curvature measure_curvature(ExaminedPoint& here, const ActiveSet& active_set);

/// From values alone, over a radius at which noise and small steps no longer show. Empty on a
/// large face.
Curvature measure_coarsely(ExaminedPoint& here, const ActiveSet& active_set, double radius);

}  // namespace ravine::verdict
