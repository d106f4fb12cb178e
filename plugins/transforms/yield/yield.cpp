// Design centring: choose the nominal values so that as many items as possible meet all the
// constraints, when some variables and constants scatter.
//
// The yield is estimated by Monte Carlo. Every design is tried on the same draws, so that designs
// differ by no luck. A count of passes is a staircase, and flat where none passes, so the child
// minimises -log of a yield in which each constraint's edge is a logistic curve; a second round
// sharpens the edges. The draws that a design was fitted to flatter it, so the result is a plain
// count over fresh ones, with Wilson's confidence interval.
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "lot.hpp"
#include "numerics/linalg/limits.hpp"

namespace ravine {
namespace {

/// The z for which a standard normal lies in ±z with this probability, by bisection.
double two_sided_quantile(double probability) {
  double low = 0;
  double high = 10;
  while (high - low > 1e-12) {
    const double middle = (low + high) / 2;
    (std::erf(middle / std::sqrt(2.0)) < probability ? low : high) = middle;
  }
  return low;
}

Vector wilson_interval(double share, double count, double confidence) {
  const double z = two_sided_quantile(confidence);
  const double added = z * z / count;
  const double middle = (share + added / 2) / (1 + added);
  const double reach = std::sqrt(added * (share * (1 - share) + added / 4)) / (1 + added);
  return {std::clamp(middle - reach, 0.0, share), std::clamp(middle + reach, share, 1.0)};
}

/// No lot takes more than a quarter of the budget.
std::size_t affordable(const Stage& stage, std::size_t samples) {
  return std::clamp<std::size_t>(static_cast<std::size_t>(stage.budget_left()) / 4, 1, samples);
}

/// Improves `design` on the lot, leaving `reserve` evaluations of the budget for the counts.
Ending center(const Stage& stage, const Lot& lot, Vector& design, std::size_t reserve) {
  const Model counted = lot.yield();
  const Problem estimate = stage.restate(counted);
  estimate.evaluate(design);  // A run that is cut short then has a result.

  Ending ending;
  for (const double softness : {0.3, 0.1}) {
    const Model loss = lot.smoothed_loss(design, softness);
    const std::int64_t allowed = stage.budget_left() - static_cast<std::int64_t>(reserve);
    if (allowed <= 0) return {Status::budget, "the rest of the budget went to the final count"};
    Job job(stage.option("pipeline").pipeline(), loss, {{.x = design}});
    if (stage.budget_left() != INT64_MAX) job.limit(allowed);
    stage.run(job);
    ending = job.outcome;
    if (!job.outcome.candidates.empty()) design = job.outcome.candidates[0].x;
    stage.report({}, not_a_number,
                 {{"softness", softness}, {"sample_yield", -estimate.evaluate(design).objective}});
  }
  return ending;
}

Ending maximize_yield(Stage& stage) {
  const Problem& problem = stage.problem();
  const Scatter scatter(stage);
  const std::size_t samples = stage.option("samples").count();
  const std::size_t wanted_checks = stage.option("check_samples").count();
  const auto numbers_in_item = (problem.constraint_count() + 8) * (problem.size() + 4);
  require_memory(stage, static_cast<double>((samples + wanted_checks) * numbers_in_item),
                 "its samples", "lower `samples` or `check_samples`");
  const Vector& nominal = stage.candidates()[0].x;
  Vector design = pick(nominal, scatter.partition(problem).outer);
  if (design.empty()) stage.option("scatter").reject("there is no variable left to design");

  const std::size_t checks = affordable(stage, wanted_checks);
  const Lot fitted(problem, scatter, nominal, affordable(stage, samples), stage.random());
  Ending ending = center(stage, fitted, design, checks + fitted.size());

  const Lot fresh(problem, scatter, nominal, checks, stage.random());
  const Model counted = fresh.yield();
  const double share = -stage.restate(counted).evaluate(design).objective;
  const Vector interval =
      wilson_interval(share, static_cast<double>(checks), stage.option("confidence").number());
  stage.publish("yield", share);
  stage.publish("confidence_interval", interval);
  stage.publish("check_samples", checks);

  if (ending.status != Status::converged) return ending;
  if (share == 0) return {Status::infeasible, "no design was found for which any item passes"};
  return converged("the yield is between " + show(100 * interval[0], 4) + "% and " +
                   show(100 * interval[1], 4) + '%');
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("yield", ravine::maximize_yield)
