#include "numerics/reformulation/criteria.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/reformulation/added_rows.hpp"
#include "numerics/reformulation/partition.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

void fold_point(const Call& call, const Point& point, const Fold& fold,
                const std::vector<Limit>& limits) {
  if (point.failed) return call.fail();
  Vector slopes(point.outputs.size());
  const double objective = fold(point.outputs, slopes);
  if (!std::isfinite(objective)) return call.fail("the fold of the criteria has no value");

  call.assign(point);
  call.objective = objective;
  if (!call.gradient.empty())
    std::ranges::copy(transposed_times(point.output_jacobian, slopes), call.gradient.begin());
  std::ranges::copy(point.constraints, call.constraints.begin());
  const std::span<double> added = copy_own_rows(point, call);
  const std::size_t n = call.x.size();
  for (std::size_t l = 0; l < limits.size(); ++l) {
    const Limit& limit = limits[l];
    call.constraints[point.constraints.size() + l] = limit.score.of(point.outputs[limit.k]);
    if (!added.empty())
      add_scaled(added.subspan(l * n, n), limit.score.factor, point.output_jacobian.row(limit.k));
  }
}

double nonzero(double size) { return size > 0 ? size : 1; }

std::vector<Score> shortfalls_among(const std::vector<Point>& anchors,
                                    const std::vector<Criterion>& criteria, const Point& start) {
  std::vector<Score> shortfalls;
  for (std::size_t k = 0; k < anchors.size(); ++k) {
    const double best = anchors[k].outputs[k];
    double range = 0;
    for (const Point& anchor : anchors) range = std::max(range, std::abs(anchor.outputs[k] - best));
    // A criterion that conflicts with no other has a range that is only the searches' error.
    const double size = nonzero(std::max(std::abs(best), std::abs(start.outputs[k] - best)));
    shortfalls.push_back({criteria[k].sign / (range > 1e-9 * size ? range : size), best});
  }
  return shortfalls;
}

}  // namespace

Fold sum_of(std::vector<Score> scores) {
  return [scores = std::move(scores)](View outputs, std::span<double> slopes) {
    double sum = 0;
    for (std::size_t k = 0; k < scores.size(); ++k) {
      sum += scores[k].of(outputs[k]);
      slopes[k] = scores[k].factor;
    }
    return sum;
  };
}

Fold largest_of(std::vector<Score> scores) {
  return [scores = std::move(scores)](View outputs, std::span<double> slopes) {
    std::size_t top = 0;
    for (std::size_t k = 1; k < scores.size(); ++k) {
      if (scores[k].of(outputs[k]) > scores[top].of(outputs[top])) top = k;
    }
    slopes[top] = scores[top].factor;
    return scores[top].of(outputs[top]);
  };
}

Fold only(std::size_t k, Score score) {
  std::vector<Score> scores(k, Score{0});
  scores.push_back(score);
  return sum_of(std::move(scores));
}

Model folded(const Problem& problem, Fold fold, std::vector<Limit> limits, std::uint32_t flags) {
  return folded(problem, Folding{std::move(fold), std::move(limits), flags});
}

Model folded(const Problem& problem, Folding folding) {
  Shape shape = problem.shape();
  shape.criteria.clear();
  shape.flags = inherited_flags(problem) | RAVINE_CONCURRENT | folding.flags;
  for (const Limit& limit : folding.limits)
    shape.constraints.push_back({shape.outputs[limit.k] + " limit"});
  shape.structure = with_added_rows(problem, shape);
  hold(shape, folding.held);

  return Model::batched(std::move(shape), [&problem, f = std::move(folding)](const Batch& batch) {
    Want want = batch.want();
    if (has(want, first_derivatives | Want::packed_constraint_jacobian))
      want = want | Want::output_jacobian;
    const std::vector<Point> points =
        f.source ? f.source(batch.points(), want) : problem.evaluate(batch.points(), want);
    for (std::size_t p = 0; p < points.size(); ++p)
      fold_point(batch[p], points[p], f.fold, f.limits);
  });
}

void hold(Shape& shape, View held) {
  for (std::size_t i = 0; i < held.size(); ++i) {
    if (std::isnan(held[i])) continue;
    shape.variables[i] = {shape.variables[i].name, held[i], held[i], held[i]};
  }
}

Vector discrete_part(const Problem& problem, Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = problem.is_discrete(i) ? x[i] : not_a_number;
  return x;
}

Fold declared_sum(const std::vector<Criterion>& criteria) {
  std::vector<Score> scores;
  for (const Criterion& c : criteria) scores.push_back({c.sign * c.weight / nonzero(c.scale)});
  return sum_of(std::move(scores));
}

std::vector<Candidate> bare_starts(const Stage& stage) {
  std::vector<Candidate> starts;
  for (const Candidate& start : stage.candidates()) {
    starts.push_back({.x = start.x, .step = start.step});
  }
  return starts;
}

Problem restate_now(const Stage& stage, const Model& model) {
  const Problem restated = stage.restate(model);
  restated.evaluate(stage.candidates()[0].x);
  return restated;
}

Ending solve_restated(const Stage& stage, const Model& model) {
  const Problem restated = restate_now(stage, model);
  Job job(stage.option("pipeline").pipeline(), restated, bare_starts(stage));
  job.verify();
  stage.run(job);
  return {job.outcome.status, job.outcome.message};
}

Payoff::Payoff(Stage& stage, Pipeline pipeline, std::int64_t limit) {
  const Shape shape = stage.problem().shape();
  const Point start = stage.start();
  // Should the run end here, its result is about the weighted sum that the run file declares.
  const Model declared = folded(stage.problem(), declared_sum(shape.criteria));
  const Problem problem = restate_now(stage, declared);
  const auto minimize = [&](const Fold& fold, const Vector& from, std::int64_t most) {
    const Model model = folded(problem, fold);
    Job job(pipeline, model, {{.x = from}});
    job.limit(most);
    stage.run(job);
    return std::move(job.outcome);
  };

  for (std::size_t k = 0; k < shape.criteria.size(); ++k) {
    const Fold alone = only(k, {shape.criteria[k].sign});
    Outcome outcome = minimize(alone, start.x, limit);
    // A search that its limit cut short has not shown that nothing is feasible.
    if (limit > 0 && outcome.status == Status::budget &&
        (outcome.candidates.empty() || outcome.candidates[0].violation > problem.tolerance()))
      outcome = minimize(alone, outcome.candidates.empty() ? start.x : outcome.candidates[0].x, 0);
    anchors.push_back(outcome.candidates.empty() ? start
                                                 : problem.evaluate(outcome.candidates[0].x));
    if (outcome.status == Status::unbounded || !anchors.back().feasible) {
      failure = {anchors.back().feasible ? Status::unbounded : Status::infeasible,
                 "for `" + shape.outputs[k] + "` alone, " + outcome.message};
      return;
    }
  }
  shortfalls = shortfalls_among(anchors, shape.criteria, start);

  // Where a criterion's minimum is not unique, its anchor may be needlessly bad in the others.
  Vector slopes(problem.output_count());
  const auto total = [&](const Point& point) { return sum_of(shortfalls)(point.outputs, slopes); };
  for (std::size_t k = 0; k < anchors.size(); ++k) {
    std::vector<Score> scores = shortfalls;
    for (const std::size_t other : complement({k}, scores.size()))
      scores[other].factor *= tie_break;
    const Outcome outcome = minimize(sum_of(scores), anchors[k].x, limit);
    if (outcome.candidates.empty() || outcome.status == Status::unbounded) continue;
    const Point rival = problem.evaluate(outcome.candidates[0].x);
    if (rival.feasible && total(rival) < total(anchors[k]) - 100 * tie_break) anchors[k] = rival;
  }
  shortfalls = shortfalls_among(anchors, shape.criteria, start);
}

std::optional<Ending> normalize(Stage& stage, Pipeline pipeline, std::vector<Score>& scores) {
  const Shape shape = stage.problem().shape();
  const std::string_view by = stage.option("normalize").text();
  std::vector<Score> measured(shape.criteria.size());
  if (by == "range") {
    const Payoff payoff(stage, pipeline);
    if (payoff.failure) return payoff.failure;
    measured = payoff.shortfalls;
  } else if (by == "start") {
    const Point start = stage.start();
    for (std::size_t k = 0; k < measured.size(); ++k) {
      measured[k].factor = 1 / nonzero(std::abs(start.outputs[k]));
    }
  }
  scores.clear();
  Value scales = Value::map();
  for (std::size_t k = 0; k < measured.size(); ++k) {
    const Criterion& criterion = shape.criteria[k];
    const double scale = criterion.scale > 0 ? criterion.scale : 1 / std::abs(measured[k].factor);
    scores.push_back({criterion.sign * criterion.weight / scale, measured[k].origin});
    scales.set(shape.outputs[k], scale);
  }
  stage.publish("scales", scales);
  return std::nullopt;
}

}  // namespace ravine
