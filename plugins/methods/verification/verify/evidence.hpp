// What an examination of one point has turned up, and the two moves that all its parts use.
#pragma once

#include "curvature.hpp"
#include "ray.hpp"

namespace ravine::verdict {

/// What led to the best trial.
enum class Cause { slope, saddle, flat, roughness, neighbour };

/// A gain this many times the tolerated one is not worth polishing away.
inline constexpr double far_beyond_tolerance = 1000;
/// A step that gains its prediction to within this share has reached the model's minimum.
inline constexpr double prediction_error = 0.05;

class Evidence {
 public:
  explicit Evidence(ExaminedPoint& examined) : here(examined) {}

  double gain() const { return here.best().gain; }
  /// Whether the examined point has failed, so that there is no need to look further.
  bool is_conclusive() const { return course >= Course::recedes || !here.tolerates(pursued); }

  /// Records a gain that needs no more following.
  void credit(double found, Cause why);
  /// Follows a ray from `trial`, a gain at t.
  void follow(Ray& ray, double t, const Trial& trial, Cause why);
  /// Follows the way to a better point that was met by chance, while measuring something else.
  void follow_chance_find();
  /// Steps ever farther along `direction`, from `radius` up to `limit`, until the objective clearly
  /// rises, or falls and is followed.
  void probe(const Vector& direction, const Hold& hold, Cause why, double radius = near_radius,
             double limit = infinity);
  void probe_both_ways(const Vector& direction, const Hold& hold, Cause why,
                       double radius = near_radius, double limit = infinity);
  /// Probes along each continuous variable, or along random directions if there are very many.
  void probe_axes(Cause why, double radius = near_radius, double limit = infinity);

  ExaminedPoint& here;
  Cause cause = Cause::slope;
  Course course = Course::turns;
  double pursued = 0;              ///< The best gain that has been followed to its end.
  double predicted_reduction = 0;  ///< The gain that the quadratic model predicts.
  bool fulfilled = false;          ///< Its step gained just that, so little can be left.
  bool was_cut_short = false;      ///< Its step was damped, so much more may be left.
  bool rough = false;              ///< No quadratic describes the neighbourhood.
  bool enclosed = false;           ///< The slopes on all sides point away from the examined point.
  bool unchecked = false;          ///< It is rough, and too large to examine.
  bool has_sparse_model = false;   ///< `model` has only the extremes of a sparse Hessian.
  Curvature model;

 private:
  /// Between level ground and a rise, a staircase may have a step down.
  void search_terrace(Ray& ray, double level, double higher, Cause why);
};

/// The step to the least point of `model` on the face, within the other constraints and bounds.
NewtonStep newton_step_of(const ExaminedPoint& here, const ActiveSet& active_set,
                          const Curvature& model);
/// Takes that step, shortened or lengthened as need be.
void try_newton_step(Evidence& evidence, const ActiveSet& active_set, NewtonStep newton);
/// Slope and curvature, and probes of the directions in which those do not settle the matter.
/// A sparse Hessian may correct `active_set`.
void examine_smooth(Evidence& evidence, ActiveSet& active_set);
/// Kinks, steps, noise, poles and the edge of a region that has no values.
void examine_rough(Evidence& evidence, const ActiveSet& active_set);
/// The next value, up and down, of each integer and catalogue variable.
void examine_neighbours(Evidence& evidence);

}  // namespace ravine::verdict
