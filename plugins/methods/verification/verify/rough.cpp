// Where no quadratic fits, the gradient at the examined point says little. The ways down that are
// left are found by gradient sampling (Burke, Lewis and Overton, SIAM Journal on Optimization 15,
// 2005), by a model over a wider radius, and by plain probes.
#include <algorithm>
#include <array>
#include <cmath>

#include "evidence.hpp"
#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

/// Well above the step of a forward difference, so that few samples straddle a kink.
constexpr double sampling_radius = 3e-6;
/// A way down is probed up to this distance, by which it has left the sampled kinks behind.
constexpr double sampled_reach = 100 * sampling_radius;
/// Enclosing a point takes at least n + 1 gradients. This many are sampled at most.
constexpr std::size_t spare_samples = 20;
constexpr std::size_t samples_per_variable = 4;
/// A way down tends to run right along a kink, where differences would mix its sides. So the next
/// sample lies this far beside it.
constexpr double sideways = 0.3;
/// A step that must be this long to go down by 1 on all sides goes down by rounding alone.
constexpr double level_step = 1e7;
/// Noise encloses a point just as a kink does, but not over this radius.
constexpr double coarse_radius = 1e-2;
/// The slopes of the steps that run along the edge of failed points.
constexpr std::array edge_tilts{0.3, 0.03, 0.001};

/// The shortest d with gᵀd <= -1 for the unit gradients g, of the objective and of the inequalities
/// at hand, that are sampled around the examined point. There is none if they enclose it.
class Bundle {
 public:
  explicit Bundle(const ExaminedPoint& here)
      : here_(here), near_(here.polyhedron(here.point(), {}, sampling_radius, 1)) {
    QuadraticProgram& cone = near_.program;
    std::fill(cone.offsets.begin(), cone.offsets.end(), 0);
    for (double& lower : cone.lower) lower = lower > -1 ? 0 : -infinity;
    for (double& upper : cone.upper) upper = upper < 1 ? 0 : infinity;
    add_row(here.gradient(), 1);
  }

  void add(const Point& sample) {
    add_row(here_.scaled(sample.gradient), 1);
    for (const std::size_t j : near_.rows) {
      if (here_.problem().is_equality(j)) continue;
      // An inequality may have a kink too. A wide margin would keep d from running along it.
      add_row(here_.slopes_at(sample, 0, axis(sample.constraints.size(), j)), 0);
    }
  }

  std::optional<Vector> way_down() const {
    const auto solution = shortest_step(here_.problem(), near_.program);
    if (!solution || norm(solution->x) > level_step) return std::nullopt;
    return unit(solution->x);
  }

 private:
  void add_row(const Vector& gradient, double margin) {
    if (norm(gradient) == 0) return;
    QuadraticProgram& program = near_.program;
    const std::size_t row = program.offsets.size();
    program.normals.reshape(row + 1, here_.size());
    add_scaled(program.normals.row(row), 1, unit(gradient));
    program.offsets.push_back(margin);
    program.equality.push_back(false);
  }

  const ExaminedPoint& here_;
  Polyhedron near_;
};

/// A direction that goes down on every side of a kink so far seen either does go down, or shows
/// another side.
void sample_gradients(Evidence& evidence) {
  ExaminedPoint& here = evidence.here;
  Bundle bundle(here);
  for (std::size_t samples = 0; samples < spare_samples + samples_per_variable * here.size();
       ++samples) {
    std::optional<Vector> direction = bundle.way_down();
    evidence.enclosed = !direction;
    if (!direction) return;
    if (norm(*direction) == 0) direction = here.random_direction();
    evidence.probe(*direction, {}, Cause::roughness, sampling_radius, sampled_reach);
    if (evidence.is_conclusive()) return;
    const Vector beside = *direction + sideways * here.random_direction();
    const Point sample =
        here.sample(here.displaced(beside, sampling_radius), ExaminedPoint::slopes_wanted);
    if (!sample.failed) bundle.add(sample);
    if (sample.failed && samples > here.size()) return;
  }
}

/// Where the slope runs into failed points, their edge must lie square to it. If it does not, a
/// step across the slope, tilted a little downhill, has a value.
void probe_along_edge(Evidence& evidence, const ActiveSet& active_set) {
  const std::vector<Vector> downhill{unit(-active_set.project(active_set.slopes()))};
  if (norm(downhill[0]) == 0) return;
  for (const double tilt : edge_tilts) {
    for (Vector across : active_set.basis()) {
      orthogonalize(across, downhill);
      if (norm(across) < edge_tilts.back()) continue;
      for (const double side : {1.0, -1.0}) {
        evidence.probe(side * unit(across) + tilt * downhill[0], active_set.parallel(),
                       Cause::roughness, near_radius, near_radius);
      }
    }
  }
}

/// Steps inward from each inequality and bound in turn, staying on the others.
void leave_each_side(Evidence& evidence, const ActiveSet& active_set) {
  ExaminedPoint& here = evidence.here;
  const std::size_t sides = active_set.side_count();
  for (std::size_t k = 0; k < sides && !evidence.is_conclusive(); ++k) {
    const Vector step = near_radius * unit(active_set.leaving(axis(sides, k)));
    evidence.credit(here.attempt(here.displaced(step, 1), active_set.parallel_at(step)).gain,
                    Cause::roughness);
  }
}

void try_coarse_model(Evidence& evidence, const ActiveSet& active_set) {
  Evidence coarse(evidence.here);
  const Curvature model = measure_coarsely(evidence.here, active_set, coarse_radius);
  try_newton_step(coarse, active_set, newton_step_of(evidence.here, active_set, model));
  evidence.course = std::max(evidence.course, coarse.course);
  evidence.credit(coarse.pursued, Cause::roughness);
}

}  // namespace

void examine_rough(Evidence& evidence, const ActiveSet& active_set) {
  ExaminedPoint& here = evidence.here;
  evidence.fulfilled = false;
  Ray across(here, here.random_direction());
  evidence.course = std::max(evidence.course, across.examine_pit(sampling_radius));
  if (evidence.is_conclusive()) return;

  if (here.size() <= most_dense_variables) {
    leave_each_side(evidence, active_set);
    sample_gradients(evidence);
    if (here.met_failure()) probe_along_edge(evidence, active_set);
  } else {
    evidence.unchecked = !here.tolerates(evidence.predicted_reduction);
  }
  evidence.probe_axes(Cause::roughness);
  if (evidence.is_conclusive()) return;
  try_coarse_model(evidence, active_set);
}

}  // namespace ravine::verdict
