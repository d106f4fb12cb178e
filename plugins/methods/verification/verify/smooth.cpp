// The second-order conditions, put to the test of evaluation.
//
// A mode whose curvature is clearly positive, and holds a short way off, needs nothing more. Every
// other mode is probed: the model cannot tell x⁴ from x³, or from -x⁴.
#include <algorithm>
#include <cmath>

#include "evidence.hpp"
#include "sparse_model.hpp"

namespace ravine::verdict {
namespace {

/// A model holds on a chord if it errs by no more than this share.
constexpr double model_error = 0.1;
/// On a chord this many times shorter, a smooth function's bend is at least so many times less.
/// The square would be 64, and at a kink it is 8.
constexpr double closer_chord = 8;
constexpr double smooth_decay = 40;
/// A sum of this many values has as many times their noise.
constexpr double values_in_a_chord = 4;
/// The share of the largest curvature that a chord can vouch for: with gradients, and by values.
constexpr double least_exact_curvature = 1e-9;
constexpr double least_estimated_curvature = 1e-2;
/// The most doubtful modes that are probed, of a whole face and of a subspace, and their mixtures.
constexpr std::size_t most_probed_modes = 40;
constexpr std::size_t most_probed_subspace_modes = 8;
constexpr std::size_t most_mixtures = 12;
/// A valley is walked in a few strides, each this many times the way so far.
constexpr double first_stride = 1e-2;
constexpr double stride_growth = 3;
constexpr int most_strides = 4;
constexpr int most_settling_steps = 4;
/// A step that gains less than this share of its promise shows that the function is not smooth.
constexpr double broken_promise = 0.1;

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
  const Chord chord(here, active_set, direction, radius,
                    exact ? ExaminedPoint::slopes_wanted : Want::values);

  double predicted = 0;
  for (const Mode& mode : model.modes) {
    for (const Vector& step : chord.steps) {
      predicted += mode.curvature * std::pow(dot(mode.direction, step), 2) / 2;
    }
  }
  const double noise = values_in_a_chord * here.noise();
  if (!(std::abs(chord.bend - predicted) <= model_error * std::abs(predicted) + noise)) {
    const double closer =
        Chord(here, active_set, direction, radius / closer_chord, Want::values).bend;
    evidence.rough =
        evidence.rough || !(std::abs(closer) <= std::abs(chord.bend) / smooth_decay + noise);
    return model.modes;
  }

  std::vector<Vector> changes;
  if (exact) {
    for (const Point& end : chord.ends)
      changes.push_back(active_set.slopes(end) - active_set.slopes());
  }
  const double least =
      (exact ? least_exact_curvature : least_estimated_curvature) * model.stiffest();
  std::vector<Mode> doubtful;
  for (const Mode& mode : model.modes) {
    const double reach = radius * std::abs(dot(mode.direction, direction));
    bool holds =
        mode.curvature > least && std::abs(mode.slope) <= model_error * mode.curvature * reach;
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
  for (int steps = 0; steps < most_settling_steps; ++steps) {
    const Point point = here.sample(x, ExaminedPoint::slopes_wanted);
    if (point.failed) return {};
    const Vector slopes = active_set.slopes(point);
    Vector step(here.size());
    for (const Mode& mode : model.modes) {
      if (!model.is_wall(mode)) continue;
      add_scaled(step, -dot(mode.direction, slopes) / mode.curvature, mode.direction);
    }
    const double gain = active_set.lagrangian(here.point()) - active_set.lagrangian(point);
    const double more = -dot(slopes, step) / 2;
    constexpr double hope = 1.5;  // The model of the walls may understate the step's gain.
    if (gain + hope * more <= to_beat) return {};
    x = here.displaced(x, step, 1);
    if (more <= model_error * std::abs(gain - to_beat)) break;
  }
  return here.attempt(std::move(x), active_set.parallel());
}

/// A straight probe climbs the wall of a curved valley, even where its floor goes down.
void walk_valley(Evidence& evidence, const ActiveSet& active_set, const Curvature& model,
                 Vector direction) {
  ExaminedPoint& here = evidence.here;
  double to_beat = here.noise();
  direction *= first_stride;
  for (int strides = 0; strides < most_strides; ++strides) {
    Vector x = here.displaced(direction, 1);
    if (x == here.point().x) return;
    const Trial trial = settle(here, active_set, model, std::move(x), to_beat);
    evidence.credit(trial.gain, Cause::flat);
    // At this rate, a whole magnitude would gain trial.gain / first_stride.
    if (trial.gain <= to_beat || here.is_negligible(trial.gain / first_stride)) return;
    to_beat = trial.gain;
    direction = stride_growth * here.step_between(here.point().x, trial.point.x);
  }
}

/// xyz is level along each axis, and a bound may bar a mode but not all directions near it.
void probe_mixtures(Evidence& evidence, const Hold& hold, const Curvature& model,
                    std::vector<Mode> doubtful) {
  if (!evidence.rough && doubtful.size() < model.modes.size()) {
    std::erase_if(doubtful, [&](const Mode& mode) { return model.is_wall(mode); });
  }
  if (doubtful.size() < 2 || evidence.has_sparse_model) return;  // Its modes are mixtures already.
  for (std::size_t k = 0; k < std::min(2 * doubtful.size(), most_mixtures); ++k) {
    evidence.probe_both_ways(mixture(evidence.here.random(), doubtful, 0), hold, Cause::flat,
                             model.radius);
  }
}

/// Along the two softest modes, if they are the floor of a valley that has walls.
void walk_valleys(Evidence& evidence, const ActiveSet& active_set, const Curvature& model) {
  for (std::size_t k = 0; k < std::min<std::size_t>(2, model.modes.size() - 1); ++k) {
    if (model.is_wall(model.modes[k]) || model.stiffest() == 0) break;
    for (const double side : {1.0, -1.0}) {
      if (evidence.is_conclusive()) return;
      walk_valley(evidence, active_set, model, side * model.modes[k].direction);
    }
  }
}

void probe_modes(Evidence& evidence, const ActiveSet& active_set, const Curvature& model) {
  if (model.modes.empty()) return;
  const Hold hold = active_set.parallel();
  if (model.curves_down()) {
    evidence.probe_both_ways(model.modes[0].direction, hold, Cause::saddle, model.radius);
    if (evidence.is_conclusive()) return;
  }
  const std::vector<Mode> doubtful = doubtful_modes(evidence, active_set, model);
  const bool is_whole = model.modes.size() == active_set.dimension();
  const std::size_t most = is_whole ? most_probed_modes : most_probed_subspace_modes;
  for (std::size_t k = 0; k < std::min(doubtful.size(), most); ++k) {
    const bool curves_down = doubtful[k].curvature < 0 && evidence.has_sparse_model;
    evidence.probe_both_ways(doubtful[k].direction, hold, curves_down ? Cause::saddle : Cause::flat,
                             model.radius, evidence.has_sparse_model ? 1 : infinity);
  }
  probe_mixtures(evidence, hold, model, doubtful);
  if (evidence.has_sparse_model) return;
  if (model.curves_down()) evidence.probe_axes(Cause::saddle, model.radius);
  walk_valleys(evidence, active_set, model);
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
  const double noise = values_in_a_chord * here.noise();
  const double error = error_at(near_radius);
  // One side's cusp must not hide behind the slopes of all the others.
  if (error <= model_error * rise / static_cast<double>(distances.size()) + noise) return true;
  constexpr double slope_error = 1e-3;
  const double closer = error_at(near_radius / closer_chord);
  return closer <= error / smooth_decay + slope_error * rise + noise;
}

/// By the problem's own claims. Every stationary point is then a minimum.
bool is_convex_program(const Problem& problem) {
  const Structure& structure = problem.structure();
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const Form form = structure.constraint_form(j);
    if (problem.is_equality(j) ? form != Form::linear : !is_convex(form)) return false;
  }
  return is_convex(structure.objective_form);
}

/// Takes the Newton step. Returns whether the examined point may still be a minimum.
bool examine_slope(Evidence& evidence, const ActiveSet& active_set, NewtonStep newton) {
  ExaminedPoint& here = evidence.here;
  try_newton_step(evidence, active_set, std::move(newton));
  const bool stationary = here.tolerates(evidence.predicted_reduction);
  // Differences across a kink show negative curvature too, but it leads nowhere.
  const bool leads_away = here.distance(here.best().point.x) > near_radius / 2;
  if (stationary && leads_away)
    evidence.cause = evidence.model.curves_down() ? Cause::saddle : Cause::flat;
  if (evidence.is_conclusive()) return false;
  // A slope that gives nothing of what it promises is one side of a kink, or noise.
  evidence.rough = !stationary && evidence.pursued < broken_promise * evidence.predicted_reduction;
  return true;
}

void examine_with_sparse_model(Evidence& evidence, ActiveSet& active_set, SparseModel& sparse) {
  ExaminedPoint& here = evidence.here;
  evidence.has_sparse_model = true;
  here.note_variation(sparse.size() / 2);
  NewtonStep newton = sparse.newton_step(active_set);
  if (!examine_slope(evidence, active_set, std::move(newton))) return;
  if (is_convex_program(here.problem())) return;

  const ActiveSet face = active_set.without_weak().value_or(active_set);
  Vector start = here.random_direction();
  evidence.model = sparse.is_exact()
                       ? sparse.extremes(face, std::move(start), here.random_direction())
                       : measure_curvature(here, face);
  probe_modes(evidence, face, evidence.model);
  if (evidence.is_conclusive()) return;
  evidence.rough = evidence.rough || !is_smooth_inward(here, active_set);
}

}  // namespace

void examine_smooth(Evidence& evidence, ActiveSet& active_set) {
  ExaminedPoint& here = evidence.here;
  if (const std::unique_ptr<SparseModel> sparse = SparseModel::at(here, active_set)) {
    return examine_with_sparse_model(evidence, active_set, *sparse);
  }
  evidence.model = measure_curvature(here, active_set);
  const Curvature& model = evidence.model;
  here.note_variation(model.stiffest() / 2);
  if (!examine_slope(evidence, active_set, newton_step_of(here, active_set, model))) return;

  probe_modes(evidence, active_set, model);
  if (evidence.is_conclusive()) return;
  evidence.rough = evidence.rough || !is_smooth_inward(here, active_set);
  if (const std::optional<ActiveSet> wider = active_set.without_weak()) {
    probe_modes(evidence, *wider, measure_curvature(here, *wider));
  }
}

}  // namespace ravine::verdict
