// Move limits: the child searches a small box around the current point. While its answer lies on a
// face of that box, the box is centred there and doubled. The model is thus never called far from
// a design that is known to work, and a method that needs a box can take a problem that has none.
#include <algorithm>
#include <ravine/plugin.hpp>

namespace {

using namespace ravine;

Shape box_around(const Problem& problem, const Vector& x, double reach) {
  Shape shape = problem.shape();
  for (std::size_t i = 0; i < x.size(); ++i) {
    Variable& v = shape.variables[i];
    v.lower = std::max(v.lower, x[i] - reach * v.scale);
    v.upper = std::min(v.upper, x[i] + reach * v.scale);
  }
  return shape;
}

/// Whether `x` is at a face of the box that is not one of the problem's own bounds.
bool is_held_back(const Problem& problem, const Shape& box, const Vector& x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Variable& v = box.variables[i];
    const double near = 0.01 * (v.upper - v.lower);
    if (v.lower > problem.lower()[i] && x[i] < v.lower + near) return true;
    if (v.upper < problem.upper()[i] && x[i] > v.upper - near) return true;
  }
  return false;
}

Ending move_limits(Stage& stage) {
  const Problem& problem = stage.problem();
  const auto pass_on = [&](const Batch& batch) {
    const std::vector<Point> points =
        problem.evaluate(batch.points(), batch.want(), batch.weights());
    for (std::size_t p = 0; p < points.size(); ++p) batch[p].assign(points[p]);
  };
  Candidate centre = candidate(stage.start());
  double reach = stage.option("reach").number();
  while (true) {
    const Model boxed = Model::batched(box_around(problem, centre.x, reach), pass_on);
    const Outcome outcome = stage.run(stage.option("pipeline").pipeline(), boxed, {centre});
    if (outcome.candidates.empty()) return stalled("the box has no usable point");
    centre = outcome.candidates[0];
    stage.report(centre.x, centre.objective, {{"reach", reach}});
    if (!is_held_back(problem, boxed.shape(), centre.x)) return {outcome.status, outcome.message};
    reach *= 2;
  }
}

}  // namespace

RAVINE_STAGE("move-limits", move_limits)
