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

/// A mode with less than this share of the largest curvature may be the floor of a curved valley.
inline constexpr double valley_floor = 1e-5;
/// A unit vector whose part outside a basis is smaller than this adds only errors to it.
inline constexpr double least_new_part = 1e-6;

struct Curvature {
  std::vector<Mode> modes;      ///< The least curvature first.
  double radius = near_radius;  ///< Larger where the values are too coarse to show less.
  bool lacks_pairs = false;     ///< How the modes are coupled was not measured.

  double stiffest() const;
  /// By more than the errors of differences explain.
  bool curves_down() const;
  bool is_wall(const Mode& mode) const { return mode.curvature > valley_floor * stiffest(); }
  bool is_well_conditioned() const { return modes.empty() || is_wall(modes[0]); }
  /// What a Newton step would gain on the valley's walls.
  double newton_decrement() const;
};

/// The step to a model's least point.
struct NewtonStep {
  Vector step;
  double predicted_reduction = 0;
  double bend = 0;               ///< Of the model, over a step of length 1 in this direction.
  double unknown_reduction = 0;  ///< What more the model may give, if it was not solved exactly.
  bool is_cut_short = false;     ///< By damping, so that the way down goes on beyond it.
};

/// The model in the span of an orthonormal `basis`, from the Hessian's product with each vector.
Curvature from_products(const ActiveSet& active_set, const std::vector<Vector>& basis,
                        const std::vector<Vector>& products);

/// By the cheapest means that the problem offers. On a large face the modes span only a Krylov
/// space, which holds most of the Newton step and the extremes of the curvature.
Curvature measure_curvature(ExaminedPoint& here, const ActiveSet& active_set);

/// From values alone, in about two calls for each variable beside those along the axes. Where that
/// is too few for all pairs of directions, the modes are not the principal ones.
Curvature measure_frugally(ExaminedPoint& here, const ActiveSet& active_set, double radius);

/// From values alone, over a radius at which noise and small steps no longer show. Empty on a
/// large face.
Curvature measure_coarsely(ExaminedPoint& here, const ActiveSet& active_set, double radius);

}  // namespace ravine::verdict
