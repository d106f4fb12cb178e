// A fit is held against the best constant, as in the F test of a regression. To do no better is not
// yet a fault: the data may be level, and the parameters may say just that. It is one if the fit is
// worse, or leaves a pattern, or has got there by making some of its parameters idle.
#include "fit_verdict.hpp"

#include <ravine/fit_hints.h>

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>
#include <string>

#include "uncertainty.hpp"

namespace ravine::verdict {
namespace {

/// Noise alone gives an F ratio above this in one fit of twenty, or fewer.
constexpr double significant_ratio = 4;
/// With few rows, no gain is significant. A fit that explains this share of the variance passes.
constexpr double sufficient_share = 0.25;
/// A fit is worse than a constant if its sum of squares is greater by this share.
constexpr double clearly_worse = 0.05;
/// The correlation of noise with itself is within this many times 1/√rows.
constexpr double chance_correlation = 3.5;

/// With the next row or the one after, since a wave of four rows does not show in the next.
double serial_correlation(View residuals) {
  const Vector r = unit(to_vector(residuals));
  double greatest = 0;
  for (std::size_t lag = 1; lag <= 2 && lag < r.size(); ++lag) {
    greatest =
        std::max(greatest, std::abs(dot(View(r).first(r.size() - lag), View(r).subspan(lag))));
  }
  return greatest;
}

bool explains_nothing(const ExaminedPoint& here, const ravine_fit_statistics& statistics,
                      const std::optional<Uncertainty>& uncertainty) {
  const double objective = here.best().point.objective;
  const double explained = statistics.constant_objective - objective;
  // A linear fit has no other minimum. Equal rows leave nothing to explain.
  const auto rows = static_cast<double>(here.problem().residual_count());
  if ((statistics.flags & RAVINE_FIT_LINEAR) != 0 || !(statistics.constant_objective > 0) ||
      explained >= sufficient_share * statistics.constant_objective) {
    return false;
  }
  if (explained < -clearly_worse * statistics.constant_objective) return true;

  // Rows that follow their neighbours count as fewer.
  const double correlation = serial_correlation(here.point().residuals);
  const auto rank = static_cast<double>(uncertainty ? uncertainty->rank() : here.size());
  const double freedom = (rows - rank) * (1 - correlation) / (1 + correlation);
  const double terms = std::max(rank - static_cast<double>(statistics.response_count), 1.0);
  if (explained / terms * freedom > significant_ratio * objective) return false;
  return correlation * std::sqrt(rows) > chance_correlation ||
         (uncertainty && !uncertainty->undetermined().empty());
}

/// Names the parameters that need a start: those that have none, and cannot be solved for.
std::string advice(const Problem& problem) {
  constexpr std::size_t most_named = 6;
  const auto* hints =
      problem.extension<ravine_fit_hints>(RAVINE_FIT_HINTS, RAVINE_FIT_HINTS_REVISION);
  if (hints == nullptr) return "check the formula against the data, and give better starts";
  std::string names;
  for (std::size_t i = 0, count = 0; i < problem.size() && count < most_named; ++i) {
    const ravine_fit_parameter& parameter = hints->parameters[problem.origin_index(i)];
    if (parameter.has_start != 0 || parameter.is_linear != 0) continue;
    names += (count++ > 0 ? ", `" : "`") + std::string(problem.name(i)) + '`';
  }
  return "check the formula against the data, and give " +
         (names.empty() ? "better starts" : "a `start` to " + names) +
         "; the stage `fit-start`, which `auto` includes, looks for starts";
}

}  // namespace

std::optional<Ending> judge_fit(const Stage& stage, const ExaminedPoint& here,
                                const ActiveSet& active_set) {
  const Problem& problem = here.problem();
  const auto* offered = problem.extension<ravine_fit_statistics>(RAVINE_FIT_STATISTICS,
                                                                 RAVINE_FIT_STATISTICS_REVISION);
  const auto statistics = offered != nullptr ? *offered : ravine_fit_statistics{0, not_a_number, 1};
  const bool is_absolute = (statistics.flags & RAVINE_FIT_ABSOLUTE) != 0;
  std::optional<Uncertainty> uncertainty;
  if (!here.residual_jacobian().empty()) uncertainty.emplace(here, active_set, is_absolute);

  if (uncertainty && uncertainty->determines_nothing()) {
    return stalled("no parameter changes the fit here, so none is determined: " + advice(problem));
  }
  if (explains_nothing(here, statistics, uncertainty)) {
    return stalled("this local minimum explains none of the data: its objective is " +
                   show(here.best().point.objective, 3) + ", and that of a constant is " +
                   show(statistics.constant_objective, 3) + "; " + advice(problem));
  }
  if (!uncertainty) return {};

  uncertainty->publish(stage);
  const double freedom = uncertainty->degrees_of_freedom();
  stage.publish("errors", is_absolute ? "absolute" : "relative");
  stage.publish("degrees_of_freedom", freedom);
  if ((statistics.flags & (RAVINE_FIT_SIGMA | RAVINE_FIT_LOSS)) == RAVINE_FIT_SIGMA &&
      freedom > 0) {
    stage.publish("reduced_chi_squared", here.best().point.objective / freedom);
  }
  return {};
}

}  // namespace ravine::verdict
