// Divides the objective by its size at the start, and runs a child pipeline on that problem.
#include <cmath>
#include <ravine/plugin.hpp>

namespace {

using namespace ravine;

Ending normalize(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point start = stage.start();
  const double size = start.objective != 0 ? std::abs(start.objective) : 1;

  Shape shape = problem.shape();
  shape.residual_count = 0;  // The new objective is no sum of their squares,
  shape.criteria.clear();    // nor of these.
  // The host will make Hessians from the gradients.
  shape.flags &= ~std::uint32_t{RAVINE_HESSIANS | RAVINE_EQUATIONS | RAVINE_FIT};

  const Model divided = Model::batched(shape, [&](const Batch& batch) {
    std::vector<Point> points = problem.evaluate(batch.points(), batch.want());
    for (std::size_t p = 0; p < points.size(); ++p) {
      points[p].objective /= size;
      for (double& slope : points[p].gradient) slope /= size;
      batch[p].assign(points[p]);
    }
  });
  // The host has seen every point that the child tried, so there is no answer to map back.
  const Outcome outcome = stage.run(stage.option("pipeline").pipeline(), divided, {{start.x}});
  return {outcome.status, outcome.message};
}

}  // namespace

RAVINE_STAGE("my-transform", normalize)
