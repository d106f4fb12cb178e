// Where no quadratic fits, the gradient at the examined point says little. The ways down that are
// left are found by gradient sampling (Burke, Lewis and Overton, SIAM Journal on Optimization 15,
// 2005), by a model over a wider radius, and by plain probes.
#include <algorithm>
#include <cmath>

#include "evidence.hpp"
#include "numerics/scaling/magnitudes.hpp"
#include "shortest_step.hpp"

namespace ravine::verdict {
namespace {

/// Well above the step of a forward difference, so that few samples straddle a kink.
constexpr double sampling_radius = 3e-6;
constexpr std::size_t most_sampled_variables = 60;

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
      add_row(here_.scaled(sample.constraint_jacobian.row(j)), 0);
    }
  }

  std::optional<Vector> way_down() const {
    const auto solution = shortest_step(near_.program);
    if (!solution || norm(solution->x) > 1e7) return std::nullopt;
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
  for (std::size_t samples = 0; samples < 20 + 4 * here.size(); ++samples) {
    std::optional<Vector> direction = bundle.way_down();
    evidence.enclosed = !direction;
    if (!direction) return;
    if (norm(*direction) == 0) direction = here.random_direction();
    evidence.probe(*direction, {}, Cause::roughness, sampling_radius, 100 * sampling_radius);
    if (evidence.is_conclusive()) return;
    // The direction tends to run right along a kink, where differences would mix its sides.
    const Vector beside = *direction + 0.3 * here.random_direction();
    const Point sample = here.sample(here.displaced(beside, sampling_radius), first_derivatives);
    if (!sample.failed) bundle.add(sample);
    if (sample.failed && samples > here.size()) return;
  }
}

/// Where the slope runs into failed points, their edge must lie square to it. If it does not, a
/// step across the slope, tilted a little downhill, has a value.
void probe_along_edge(Evidence& evidence, const ActiveSet& active_set) {
  const std::vector<Vector> downhill{unit(-active_set.project(active_set.slopes()))};
  if (norm(downhill[0]) == 0) return;
  for (const double tilt : {0.3, 0.03, 0.001}) {
    for (Vector across : active_set.basis()) {
      orthogonalize(across, downhill);
      if (norm(across) < 1e-3) continue;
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

void try_coarse_model(Evidence& evidence, const ActiveSet& active_set, double radius) {
  Evidence coarse(evidence.here);

  try_newton_step(coarse, active_set, measure_coarsely(evidence.here, active_set, radius));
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

  if (here.size() <= most_sampled_variables) {
    leave_each_side(evidence, active_set);
    sample_gradients(evidence);
    if (here.met_failure()) probe_along_edge(evidence, active_set);
  } else {
    evidence.unchecked = !here.tolerates(evidence.predicted_reduction);
  }
  evidence.probe_axes(Cause::roughness);
  if (evidence.is_conclusive()) return;
  // Noise encloses a point just as a kink does, but only on a small scale.
  try_coarse_model(evidence, active_set, 1e-2);
}

}  // namespace ravine::verdict
