// Rosen's gradient projection. With the normals of the active constraints as the rows of A, move
// along
//
//   d = -(I - Aᵀ(AAᵀ)⁻¹A) ∇f,
//
// no farther than the next constraint, and return to the curved ones by Newton steps along their
// normals. A constraint whose multiplier is negative is released.
//
// Departures: a small quadratic program chooses which constraints to release, since releasing one
// at a time can cycle where the normals are dependent. The first trial step is Barzilai and
// Borwein's, and is halved until the objective falls enough.
#include <ravine/plugin.hpp>

#include "numerics/local/feasible_descent.hpp"

namespace ravine {
namespace {

/// A constraint or bound that is nearer than this, in its own magnitude, is active.
constexpr double touching = 1e-9;

/// The cone of directions that the active constraints allow.
QuadraticProgram active_only(QuadraticProgram planes) {
  for (std::size_t j = 0; j < planes.offsets.size(); ++j) {
    const bool active = planes.equality[j] || planes.offsets[j] >= -touching;
    planes.offsets[j] = active ? 0 : -1;
    if (!active) std::fill_n(planes.normals.row(j).begin(), planes.normals.columns(), 0);
  }
  for (double& bound : planes.lower) bound = bound >= -touching ? 0 : -infinity;
  for (double& bound : planes.upper) bound = bound <= touching ? 0 : infinity;
  return planes;
}

/// The constraints that hold the projection back, and those that the step t d runs into.
Surface surface_reached(const QuadraticProgram& planes, const QuadraticSolution& projection,
                        double t) {
  const Vector& d = projection.x;
  Surface surface;
  for (std::size_t j = 0; j < planes.offsets.size(); ++j) {
    const double offset = planes.offsets[j];
    const bool met = offset < -touching && offset + t * dot(planes.normals.row(j), d) >= -touching;
    surface.constraints.push_back(projection.multipliers[j] != 0 || met);
  }
  for (const double pressure : projection.bound_multipliers) {
    surface.variables.push_back(pressure != 0);
  }
  return surface;
}

class Rosen {
 public:
  explicit Rosen(const Stage& stage) : stage_(stage), problem_(stage.problem()) {}

  std::optional<Point> operator()(const Footing& here) {
    const QuadraticProgram planes = linearize(problem_, here.point, here.sizes);
    const auto projection = solve(active_only(planes));
    if (!projection) return std::nullopt;
    const Vector& d = projection->x;
    const double length = norm(d);

    double t = std::min(trial_step(here, d), room_along(planes, d, touching));
    for (; t * length > epsilon; t /= 2) {
      const Surface surface = surface_reached(planes, *projection, t);
      const Vector x = problem_.clamp(here.point.x + t * times(d, here.sizes.variables));
      constexpr int newton_steps = 8;
      Point trial = restore(problem_, problem_.evaluate(x), newton_steps, surface);
      if (!is_restored(trial, here)) continue;
      if (!falls_enough(here.point, trial, -t * length * length * here.sizes.objective)) continue;
      const auto active = std::count(surface.constraints.begin(), surface.constraints.end(), true);
      stage_.report(trial,
                    {{"step", t * length}, {"projected_gradient", length}, {"active", active}});
      return trial;
    }
    return std::nullopt;
  }

 private:
  /// A point that is only just feasible may be lower than any that can be reached from it.
  bool is_restored(const Point& trial, const Footing& here) const {
    const double slack = std::max(touching / 10, 100 * problem_.precision());
    return trial.feasible && relative_violation(problem_, trial, here.sizes) <=
                                 slack + relative_violation(problem_, here.point, here.sizes);
  }

  /// sᵀs / sᵀy, for the last move s and the change y of the projected gradient.
  double trial_step(const Footing& here, const Vector& d) {
    const Vector gradient = -here.sizes.objective * d;
    double t = 0.1 / norm(d);
    if (!last_x_.empty() && last_x_ != here.point.x) {
      Vector s = here.point.x - last_x_;
      for (std::size_t i = 0; i < s.size(); ++i) s[i] /= here.sizes.variables[i];
      const double curvature = dot(s, gradient - last_gradient_);
      t = curvature > 0 ? here.sizes.objective * dot(s, s) / curvature
                        : std::max(t, 4 * norm(s) / norm(d));
    }
    last_x_ = here.point.x;
    last_gradient_ = gradient;
    return std::min(t, 1e100);
  }

  const Stage& stage_;
  const Problem& problem_;
  Vector last_x_;
  Vector last_gradient_;
};

Ending projected_gradient(Stage& stage) { return descend_feasibly(stage, Rosen(stage)); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("projected-gradient", ravine::projected_gradient)
