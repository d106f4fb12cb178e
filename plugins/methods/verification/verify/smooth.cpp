// The second-order conditions, put to the test of evaluation.
//
// The Newton step shows what the slope still has to give. A mode whose curvature is clearly
// positive, and holds a short way off, needs nothing more. Every other mode is probed: the model
// cannot tell x⁴ from x³, or from -x⁴.
#include <algorithm>
#include <cmath>

#include "evidence.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine::verdict {
namespace {

/// The share of the largest curvature below which a mode may be the floor of a curved valley.
constexpr double valley_floor = 1e-5;

/// How the Lagrangian bends between two points on opposite sides of the examined point.
struct Chord {
  Chord(ExaminedPoint& here, const ActiveSet& active_set, const Vector& direction, double radius,
        Want want)
      : ends(here.sample({here.displaced(direction, radius), here.displaced(direction, -radius)},
                         want)) {
    for (const Point& end : ends) {
      steps.push_back(here.step_between(here.point().x, end.x));
      bend += active_set.lagrangian(end) - active_set.lagrangian(here.point());
    }
    // A bound may have cut one side short.
    bend -= dot(active_set.slopes(), steps[0] + steps[1]);
  }

  std::vector<Point> ends;
  std::vector<Vector> steps;
  double bend = 0;  ///< NaN if an end failed.
};

/// A direction that has a part along each mode.
Vector mixture(Random& random, const std::vector<Mode>& modes, double least_part) {
  Vector direction(modes[0].direction.size());
  for (const Mode& mode : modes) {
    const double part = random.uniform(least_part, 1);
    add_scaled(direction, random.uniform() < 0.5 ? part : -part, mode.direction);
  }
  return unit(std::move(direction));
}

/// Holds the model against the function on one chord, and returns the modes that it does not
/// vouch for. Exact gradients at the chord's ends test each mode by itself.
std::vector<Mode> doubtful_modes(Evidence& evidence, const ActiveSet& active_set,
                                 const Curvature& model) {
  ExaminedPoint& here = evidence.here;
  const bool exact = here.problem().has_exact_gradients();
  const double radius = exact ? model.radius : model.radius / 3;
  const Vector direction = mixture(here.random(), model.modes, 0.5);
  const Chord chord(here, active_set, direction, radius, exact ? first_derivatives : Want::values);

  double predicted = 0;
  for (const Mode& mode : model.modes) {
    for (const Vector& step : chord.steps) {
      predicted += mode.curvature * std::pow(dot(mode.direction, step), 2) / 2;
    }
  }
  const double noise = 4 * here.noise();
  if (!(std::abs(chord.bend - predicted) <= 0.1 * std::abs(predicted) + noise)) {
    // A smooth function's bend falls with the square of the radius, or faster.
    const double closer = Chord(here, active_set, direction, radius / 8, Want::values).bend;
    evidence.rough = evidence.rough || !(std::abs(closer) <= std::abs(chord.bend) / 40 + noise);
    return model.modes;
  }

  std::vector<Vector> changes;
  if (exact) {
    for (const Point& end : chord.ends)
      changes.push_back(active_set.slopes(end) - active_set.slopes());
  }
  const double least = (exact ? 1e-9 : 1e-2) * model.stiffest();
  std::vector<Mode> doubtful;
  for (const Mode& mode : model.modes) {
    const double reach = radius * std::abs(dot(mode.direction, direction));
    bool holds = mode.curvature > least && std::abs(mode.slope) <= 0.1 * mode.curvature * reach;
    for (std::size_t side = 0; side < changes.size(); ++side) {
      const double expected = mode.curvature * dot(mode.direction, chord.steps[side]);
      holds = holds &&
              std::abs(dot(mode.direction, changes[side]) - expected) <= mode.curvature * reach / 4;
    }
    if (!holds || (!exact && mode.curvature * radius * radius <= noise)) doubtful.push_back(mode);
  }
  return doubtful;
}

/// Lets `x` sink to the valley's floor, by Newton steps in the stiff modes alone.
Trial settle(ExaminedPoint& here, const ActiveSet& active_set, const Curvature& model, Vector x,
             double to_beat) {
  for (int steps = 0; steps < 4; ++steps) {
    const Point point = here.sample(x, first_derivatives);
    if (point.failed) return {};
    const Vector slopes = active_set.slopes(point);
    Vector step(here.size());
    for (const Mode& mode : model.modes) {
      if (mode.curvature <= valley_floor * model.stiffest()) continue;
      add_scaled(step, -dot(mode.direction, slopes) / mode.curvature, mode.direction);
    }
    const double gain = active_set.lagrangian(here.point()) - active_set.lagrangian(point);
    const double more = -dot(slopes, step) / 2;
    if (gain + 1.5 * more <= to_beat) return {};
    x = here.displaced(x, step, 1);
    if (more <= 0.1 * std::abs(gain - to_beat)) break;
  }
  return here.attempt(std::move(x), active_set.parallel());
}

/// A straight probe climbs the wall of a curved valley, even where its floor goes down.
void walk_valley(Evidence& evidence, const ActiveSet& active_set, const Curvature& model,
                 Vector direction) {
  ExaminedPoint& here = evidence.here;
  double to_beat = here.noise();
  direction *= 1e-2;
  for (int strides = 0; strides < 4; ++strides) {
    Vector x = here.displaced(direction, 1);
    if (x == here.point().x) return;
    const Trial trial = settle(here, active_set, model, std::move(x), to_beat);
    evidence.credit(trial.gain, Cause::flat);
    if (trial.gain <= to_beat || here.is_negligible(100 * trial.gain)) return;
    to_beat = trial.gain;
    direction = 3 * here.step_between(here.point().x, trial.point.x);
  }
}

void probe_modes(Evidence& evidence, const ActiveSet& active_set, const Curvature& model) {
  if (model.modes.empty()) return;
  ExaminedPoint& here = evidence.here;
  const Hold hold = active_set.parallel();
  if (model.curves_down()) {
    evidence.probe_both_ways(model.modes[0].direction, hold, Cause::saddle, model.radius);
    if (evidence.is_conclusive()) return;
  }
  const std::vector<Mode> doubtful = doubtful_modes(evidence, active_set, model);
  const std::size_t most_probed = model.modes.size() == active_set.dimension() ? 40 : 8;
  for (std::size_t k = 0; k < std::min(doubtful.size(), most_probed); ++k) {
    evidence.probe_both_ways(doubtful[k].direction, hold, Cause::flat, model.radius);
  }

  // xyz is level along each axis, and a bound may bar a mode but not all directions near it.
  std::vector<Mode> level;
  for (const Mode& mode : doubtful) {
    const double floor = valley_floor * model.stiffest();
    if (mode.curvature <= floor || evidence.rough || doubtful.size() == model.modes.size()) {
      level.push_back(mode);
    }
  }
  const std::size_t mixtures = level.size() < 2 ? 0 : std::min<std::size_t>(2 * level.size(), 12);
  for (std::size_t k = 0; k < mixtures; ++k) {
    evidence.probe_both_ways(mixture(here.random(), level, 0), hold, Cause::flat, model.radius);
  }
  if (model.curves_down()) evidence.probe_axes(Cause::saddle, model.radius);

  for (std::size_t k = 0; k < std::min<std::size_t>(2, model.modes.size() - 1); ++k) {
    if (model.modes[k].curvature > valley_floor * model.stiffest() || model.stiffest() == 0) break;
    for (const double side : {1.0, -1.0}) {
      if (evidence.is_conclusive()) return;
      walk_valley(evidence, active_set, model, side * model.modes[k].direction);
    }
  }
}

/// Whether the slopes hold on the inner side of the constraints and bounds. A cusp right on one,
/// such as that of a square root, hides from central differences.
bool is_smooth_inward(ExaminedPoint& here, const ActiveSet& active_set) {
  Vector distances(active_set.side_count());
  if (distances.empty()) return true;
  for (double& distance : distances) distance = here.random().uniform(0.5, 1);
  const Vector direction = unit(active_set.leaving(distances));
  double rise = 0;  // As the slopes predict it.
  const auto error_at = [&](double radius) {
    const Point point = here.sample(here.displaced(direction, radius));
    const Vector step = here.step_between(here.point().x, point.x);
    rise = dot(here.gradient(), step);
    return std::abs(active_set.lagrangian(point) - active_set.lagrangian(here.point()) -
                    dot(active_set.slopes(), step));
  };
  const double error = error_at(near_radius);
  if (error <= 0.1 * rise / static_cast<double>(distances.size()) + 4 * here.noise()) return true;
  const double closer = error_at(near_radius / 8);
  return closer <= error / 40 + 1e-3 * rise + 4 * here.noise();
}

}  // namespace

void try_newton_step(Evidence& evidence, const ActiveSet& active_set, const Curvature& model) {
  ExaminedPoint& here = evidence.here;
  Vector step = active_set.approach();
  double predicted_reduction = std::max(-dot(here.gradient(), step), 0.0);
  for (const Mode& mode : model.modes) {
    if (mode.slope == 0) continue;
    // Downhill whatever the curvature's sign, and no farther than a magnitude.
    const double t = -mode.slope / std::max({std::abs(mode.curvature), std::abs(mode.slope),
                                             4 * epsilon * model.stiffest()});
    add_scaled(step, t, mode.direction);
    predicted_reduction -= mode.slope * t / 2;
  }
  evidence.predicted_reduction = predicted_reduction;
  const double length = norm(step);
  if (predicted_reduction <= here.noise() ||
      (length > 1e-3 && here.is_negligible(predicted_reduction)))
    return;

  // From afar the check seeks a witness, and leaves finding the minimum to the methods.
  const bool far = length > 1e-2 && !here.tolerates(predicted_reduction / 1000);
  Ray ray(here, std::move(step), active_set.onto());
  for (double t = far ? 0.3 : 1; t * length > epsilon; t /= 8) {
    const Trial trial = ray.at(t);
    if (trial.gain > here.noise()) {
      evidence.credit(trial.gain, Cause::slope);
      evidence.fulfilled =
          t == 1 && std::abs(trial.gain - predicted_reduction) <= 0.05 * predicted_reduction;
      if (evidence.fulfilled || here.is_negligible(std::max(trial.gain, predicted_reduction)))
        return;
      return evidence.follow(ray, t, trial, Cause::slope);
    }
    if (here.is_negligible(t * predicted_reduction / 4)) return;
  }
}

void examine_smooth(Evidence& evidence, const ActiveSet& active_set) {
  ExaminedPoint& here = evidence.here;
  evidence.model = measure_curvature(here, active_set);
  const Curvature& model = evidence.model;
  here.note_variation(model.stiffest() / 2);

  try_newton_step(evidence, active_set, model);
  const bool stationary = here.tolerates(evidence.predicted_reduction);
  // Differences across a kink show negative curvature too, but it leads nowhere.
  const bool leads_away = here.distance(here.best().point.x) > near_radius / 2;
  if (stationary && leads_away && model.curves_down()) evidence.cause = Cause::saddle;
  if (evidence.is_conclusive()) return;
  // A slope that gives nothing of what it promises is one side of a kink, or noise.
  evidence.rough = !stationary && evidence.pursued < 0.1 * evidence.predicted_reduction;

  probe_modes(evidence, active_set, model);
  if (evidence.is_conclusive()) return;
  evidence.rough = evidence.rough || !is_smooth_inward(here, active_set);
  if (const std::optional<ActiveSet> wider = active_set.without_weak()) {
    probe_modes(evidence, *wider, measure_curvature(here, *wider));
  }
}

}  // namespace ravine::verdict
