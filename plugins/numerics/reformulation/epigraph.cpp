#include "numerics/reformulation/epigraph.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/reformulation/added_rows.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

/// The scores are divided by `unit`, and t is the last variable.
void fill(const Call& call, const Point& point, const Epigraph& epigraph, double unit) {
  if (point.failed) return call.fail();
  const std::size_t n = point.x.size();
  const std::size_t m = point.constraints.size();
  const std::span<double> added = copy_own_rows(point, call);
  std::ranges::copy(point.constraints, call.constraints.begin());
  std::ranges::fill(call.gradient, 0);
  call.objective = call.x[n];
  for (std::size_t k = 0; k < epigraph.scores.size(); ++k) {
    const double score = epigraph.scores[k].of(point.outputs[k]) / unit;
    call.objective += epigraph.sum_weight * score;
    call.constraints[m + k] = score - call.x[n];
    if (point.output_jacobian.empty()) continue;
    const Vector slopes =
        (epigraph.scores[k].factor / unit) * to_vector(point.output_jacobian.row(k));
    if (!call.gradient.empty()) add_scaled(call.gradient.first(n), epigraph.sum_weight, slopes);
    if (added.empty()) continue;
    std::ranges::copy(slopes, added.subspan(k * (n + 1)).begin());
    added[k * (n + 1) + n] = -1;
  }
  if (!call.gradient.empty()) call.gradient[n] = 1;
}

}  // namespace

Outcome Epigraph::minimize(const Stage& stage, Pipeline pipeline, const Problem& problem,
                           const Point& start) const {
  Shape shape = problem.shape();
  double largest = -infinity;
  double size = 0;
  for (std::size_t k = 0; k < scores.size(); ++k) {
    largest = std::max(largest, scores[k].of(start.outputs[k]));
    size = std::max({size, std::abs(scores[k].of(start.outputs[k])),
                     std::abs(scores[k].factor * start.outputs[k])});
    shape.constraints.push_back({shape.outputs[k] + " below the largest"});
  }
  // Scores that are all small would otherwise meet the constraints' tolerance at any t, and for
  // rounding, large ones could not meet it at all.
  constexpr double largest_plain_score = 1e6;
  const double unit = size > 0 ? std::max(std::min(size, 1.0), size / largest_plain_score) : 1;
  shape.variables.push_back({.name = "(largest)", .scale = std::max(size / unit, 1.0)});
  shape.outputs.clear();
  shape.criteria.clear();
  shape.flags = inherited_flags(problem) | RAVINE_CONCURRENT;
  shape.structure = with_added_rows(problem, shape);
  hold(shape, held);

  const Model smooth = Model::batched(std::move(shape), [&](const Batch& batch) {
    std::vector<Vector> xs = batch.points();
    for (Vector& x : xs) x.pop_back();
    Want want = batch.want();
    if (has(want, first_derivatives | Want::packed_constraint_jacobian))
      want = want | Want::output_jacobian;
    const std::vector<Point> points = problem.evaluate(std::move(xs), want);
    for (std::size_t p = 0; p < points.size(); ++p) fill(batch[p], points[p], *this, unit);
  });

  Vector lifted_start = start.x;
  lifted_start.push_back(largest / unit);
  Job job(pipeline, smooth, {{.x = lifted_start}});
  if (verify) job.verify();
  run ? run(job) : stage.run(job);
  for (Candidate& found : job.outcome.candidates) {
    found.x.pop_back();
    found.objective = not_a_number;
  }
  return std::move(job.outcome);
}

}  // namespace ravine
