// Zoutendijk's method of feasible directions. The direction d lowers the objective and leaves the
// nearby constraints as fast as it can do both:
//
//   minimise z + ½|d|²   subject to   ∇f·d <= z,   gⱼ + ∇gⱼ·d <= θ z.
//
// While z < 0, a short step along d is both feasible and lower. θ is the push-off factor. As Topkis
// and Veinott proposed, every constraint takes part, with its slack, so the steps do not jam
// against one that is nearly active. The term ½|d|², after Pironneau and Polak, replaces the box on
// d.
#include <ravine/plugin.hpp>

#include "numerics/local/feasible_descent.hpp"

namespace ravine {
namespace {

/// The program above, in (d, z).
QuadraticProgram direction_program(const QuadraticProgram& planes, double push_off) {
  const std::size_t n = planes.gradient.size();
  const std::size_t m = planes.offsets.size();
  QuadraticProgram program{identity(n + 1), Vector(n + 1), Matrix(m + 1, n + 1), Vector(m + 1)};
  // The solver needs some curvature in z. Since z >= -1, this much leaves the sum rising in z.
  program.hessian(n, n) = 0.1;
  program.gradient[n] = 1;
  for (std::size_t j = 0; j <= m; ++j) {
    const View normal = j < m ? planes.normals.row(j) : View(planes.gradient);
    std::copy(normal.begin(), normal.end(), program.normals.row(j).begin());
    program.normals(j, n) = j < m ? -push_off : -1;
    if (j < m) program.offsets[j] = std::min(planes.offsets[j], 0.0);
  }
  program.lower = planes.lower;
  program.upper = planes.upper;
  program.lower.push_back(-infinity);
  program.upper.push_back(infinity);
  return program;
}

class Zoutendijk {
 public:
  explicit Zoutendijk(const Stage& stage)
      : stage_(stage), problem_(stage.problem()), push_off_(stage.option("push_off").number()) {}

  std::optional<Point> operator()(const Footing& here) {
    const QuadraticProgram planes = linearize(problem_, here.point, here.sizes);
    const auto solution = solve(direction_program(planes, push_off_));
    if (!solution) return std::nullopt;
    const double z = solution->x.back();
    const Vector d(solution->x.begin(), solution->x.end() - 1);
    const double slope = here.sizes.objective * dot(planes.gradient, d);
    if (slope >= 0) return std::nullopt;

    // The program has kept the whole step, t = 1, within the planes.
    double t = std::min(first_step_, std::max(room_along(planes, d, 0), 1.0));
    while (t * norm(d) > epsilon) {
      const Vector x = problem_.clamp(here.point.x + t * times(d, here.sizes.variables));
      Point trial = problem_.evaluate(x);
      const double lowest = parabola_minimum(slope, t, trial.objective - here.point.objective);
      if (trial.violation <= here.point.violation && falls_enough(here.point, trial, t * slope)) {
        first_step_ = std::min(lowest, 4 * t);
        stage_.report(trial, {{"step", t * norm(d)}, {"z", z}});
        return trial;
      }
      t = std::clamp(lowest, t / 10, t / 2);
    }
    first_step_ = 1;
    return std::nullopt;
  }

 private:
  /// Of the parabola that begins with `slope` and has changed by `change` at t.
  static double parabola_minimum(double slope, double t, double change) {
    const double bend = change - slope * t;
    return bend > 0 ? -slope * t * t / (2 * bend) : infinity;
  }

  const Stage& stage_;
  const Problem& problem_;
  double push_off_;
  double first_step_ = 1;
};

Ending feasible_directions(Stage& stage) { return descend_feasibly(stage, Zoutendijk(stage)); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("feasible-directions", ravine::feasible_directions)
