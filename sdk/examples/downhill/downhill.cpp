// Steepest descent. A line search is a child pipeline on a problem in one variable, the step t.
#include <ravine/plugin.hpp>

namespace {

using namespace ravine;

Vector along(const Problem& problem, const Point& from, double t) {
  Vector x = from.x;
  for (std::size_t i = 0; i < x.size(); ++i) x[i] -= t * from.gradient[i];
  return problem.clamp(std::move(x));
}

/// A variable that a bound holds does not move with t.
double slope_along(const Problem& problem, const Point& from, const Point& at) {
  double slope = 0;
  for (std::size_t i = 0; i < at.x.size(); ++i) {
    const double bound = from.gradient[i] > 0 ? problem.lower()[i] : problem.upper()[i];
    if (at.x[i] != bound) slope -= at.gradient[i] * from.gradient[i];
  }
  return slope;
}

double step_length(const Stage& stage, const Point& from, double guess) {
  const Problem& problem = stage.problem();
  Shape shape;
  shape.variables = {{.name = "t", .lower = 0, .start = 0, .scale = guess}};
  shape.flags = RAVINE_LINE | RAVINE_GRADIENTS;
  const Model line = Model::pointwise(shape, [&](const Call& call) {
    const Want want = call.gradient.empty() ? Want::values : Want::gradient;
    const Point point = problem.evaluate(along(problem, from, call.x[0]), want);
    if (point.failed) return call.fail();
    call.objective = point.objective;
    if (!call.gradient.empty()) call.gradient[0] = slope_along(problem, from, point);
  });
  const Candidate origin{.x = {0}, .objective = from.objective, .step = guess};
  const Outcome outcome = stage.run(stage.option("line_search").pipeline(), line, {origin});
  return outcome.candidates.empty() ? 0 : outcome.candidates[0].x[0];
}

Ending downhill(Stage& stage) {
  const Problem& problem = stage.problem();
  Point here = stage.start(Want::gradient);
  for (double t = 1; t > 0;) {
    t = step_length(stage, here, t);
    Point next = problem.evaluate(along(problem, here, t), Want::gradient);
    if (!better(next, here)) break;
    here = std::move(next);
    stage.report(here, {{"step", t}});
  }
  return stalled("no step downhill lowers the objective");
}

}  // namespace

RAVINE_STAGE("downhill", downhill)
