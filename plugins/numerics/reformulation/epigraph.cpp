#include "numerics/reformulation/epigraph.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

/// The scores are divided by `unit`, and t is the last variable.
void fill(const Call& call, const Point& point, const Epigraph& epigraph, double unit) {
  if (point.failed) return call.fail();
  const std::size_t n = point.x.size();
  const std::size_t m = point.constraints.size();
  Point lifted;
  lifted.failed = false;
  lifted.objective = call.x[n];
  lifted.constraints = point.constraints;
  for (std::size_t k = 0; k < epigraph.scores.size(); ++k) {
    const double score = epigraph.scores[k].of(point.outputs[k]) / unit;
    lifted.objective += epigraph.sum_weight * score;
    lifted.constraints.push_back(score - call.x[n]);
  }
  if (!point.output_jacobian.empty()) {
    Matrix& jacobian = lifted.constraint_jacobian = Matrix(lifted.constraints.size(), n + 1);
    lifted.gradient.assign(n + 1, 0);
    for (std::size_t j = 0; j < m; ++j) {
      std::copy_n(point.constraint_jacobian.row(j).begin(), n, jacobian.row(j).begin());
    }
    for (std::size_t k = 0; k < epigraph.scores.size(); ++k) {
      add_scaled(jacobian.row(m + k).first(n), epigraph.scores[k].factor / unit,
                 point.output_jacobian.row(k));
      add_scaled(lifted.gradient, epigraph.sum_weight, jacobian.row(m + k));
      jacobian(m + k, n) = -1;
    }
    lifted.gradient[n] = 1;
  }
  call.assign(lifted);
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
  // Scores that are all small would otherwise meet the constraints' tolerance at any t.
  const double unit = size > 0 ? std::clamp(size, 1e-12, 1.0) : 1;
  shape.variables.push_back({.name = "(largest)", .scale = std::max(size / unit, 1.0)});
  shape.outputs.clear();
  shape.criteria.clear();
  shape.flags = inherited_flags(problem) | RAVINE_CONCURRENT;

  const Model smooth = Model::batched(std::move(shape), [&](const Batch& batch) {
    std::vector<Vector> xs = batch.points();
    for (Vector& x : xs) x.pop_back();
    Want want = batch.want();
    if (has(want, first_derivatives)) want = want | first_derivatives | Want::output_jacobian;
    const std::vector<Point> points = problem.evaluate(std::move(xs), want);
    for (std::size_t p = 0; p < points.size(); ++p) fill(batch[p], points[p], *this, unit);
  });

  Vector lifted_start = start.x;
  lifted_start.push_back(largest / unit);
  Job job(pipeline, smooth, {{.x = lifted_start}});
  if (verify) job.verify();
  stage.run(job);
  for (Candidate& found : job.outcome.candidates) {
    found.x.pop_back();
    found.objective = not_a_number;
  }
  return std::move(job.outcome);
}

}  // namespace ravine
