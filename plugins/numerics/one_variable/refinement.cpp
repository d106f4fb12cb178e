#include "numerics/one_variable/refinement.hpp"

namespace ravine::one_variable {
namespace {

Model confined(const Problem& problem, const Refinement& refinement) {
  Shape shape = problem.shape();
  shape.variables[0].lower = refinement.interval.lower;
  shape.variables[0].upper = refinement.interval.upper;
  shape.variables[0].start = refinement.start.x;
  shape.flags |= RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_CONCURRENT;
  shape.flags &= ~std::uint32_t{RAVINE_LINE};
  return Model::batched(std::move(shape), [&problem](const Batch& batch) {
    const std::vector<Point> points =
        problem.evaluate(batch.points(), batch.want(), batch.weights());
    for (std::size_t i = 0; i < points.size(); ++i) batch[i].assign(points[i]);
  });
}

}  // namespace

std::vector<Candidate> refine(const Stage& stage, Pipeline pipeline,
                              std::span<const Refinement> refinements) {
  constexpr std::size_t side_by_side = 16;
  std::vector<Candidate> best;
  std::vector<Model> parts;
  std::vector<Job> jobs;
  for (const Refinement& refinement : refinements) {
    best.push_back({{refinement.start.x}, refinement.start.value});
    parts.push_back(confined(stage.problem(), refinement));
    jobs.emplace_back(pipeline, parts.back(), std::vector{best.back()}).limit(refinement.budget);
  }
  if (!jobs.empty()) stage.run(jobs, side_by_side);

  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::vector<Candidate>& found = jobs[i].outcome.candidates;
    if (!found.empty() && found[0].objective < best[i].objective) best[i] = found[0];
  }
  return best;
}

}  // namespace ravine::one_variable
