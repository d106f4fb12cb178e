#include "descents.hpp"

#include <cmath>

namespace ravine::fronts {
namespace {

/// A descent is cut short after so many steps. If it was worth more, a later one goes on with it.
constexpr std::int64_t most_steps = 15;
/// As a share of the criteria's ranges.
constexpr double rough_tolerance = 1e-5;

}  // namespace

Descents::Descents(const TradeOff& trade_off)
    : trade_off_(trade_off), random_(trade_off.stage.random()) {
  const Problem& problem = trade_off.problem();
  const auto reals = static_cast<std::int64_t>(problem.size() - trade_off.cube.discrete().size());
  // With exact derivatives steps are cheap, and more of them are needed to learn the curvature.
  step_cost_ = problem.has_exact_gradients() ? std::min<std::int64_t>(reals + 2, 8) : reals + 2;
  if (trade_off.has_slopes()) local_ = trade_off.local_method(rough_tolerance);
}

/// A child that runs out of the run's budget would end the stage too, before it has had its say.
std::int64_t Descents::affordable(std::int64_t cost) const {
  constexpr std::int64_t dearest_call = 3;
  return std::min(cost, trade_off_.stage.budget_left() - dearest_call);
}

void Descents::descend(const FrontScale& scale, View reference, const Point& start) {
  const std::int64_t limit = affordable(most_steps * step_cost_);
  if (limit > step_cost_ && !start.failed)
    trade_off_.descend(local_, scores_of(scale, trade_off_.criteria, reference), start, limit);
}

void Descents::descend_from(const Vector& site, const FrontScale& scale, View reference) {
  if (affordable(1) < 1) return;
  descend(scale, reference, trade_off_.problem().evaluate(trade_off_.cube.point_at(site)));
}

void Descents::centre() {
  const FrontScale scale = trade_off_.scale();
  descend(scale, {}, trade_off_.best_for(largest_of(scores_of(scale, trade_off_.criteria))));
}

void Descents::extend() {
  // The other criteria count a little, or it would end on any design that is as good in this one.
  const std::size_t count = trade_off_.criteria.size();
  const double slight = extended_ < count ? 0.02 : std::pow(10, random_.uniform(-3.5, -1));
  const Fold fold =
      leaning_to(extended_++ % count, scores_of(trade_off_.scale(), trade_off_.criteria), slight);
  const Vector x = trade_off_.best_for(fold).x;
  if (const std::int64_t limit = affordable(most_steps * step_cost_); limit > step_cost_)
    trade_off_.descend(local_, {.fold = fold, .held = discrete_part(trade_off_.problem(), x)}, x,
                       limit);
}

void Descents::deepen() {
  Survey survey(trade_off_);
  if (survey.size() < 2) return centre();
  const Opening gap = survey.opening(Survey::Side::between, attempts_, random_);
  descend(survey.scale, gap.shortfalls, Point(survey.design(gap.from)));
}

void Descents::hop() {
  const Survey survey(trade_off_);
  if (survey.size() == 0) return restart();
  const std::size_t from = survey.prominent(random_);
  Vector site = trade_off_.cube.site_of(survey.design(from).x);
  do {
    site[random_.index(site.size())] = random_.uniform();
  } while (random_.uniform() < 0.5);
  descend_from(site, survey.scale, survey.shortfalls[from]);
}

void Descents::restart() {
  Vector site(trade_off_.cube.size());
  for (double& coordinate : site) coordinate = random_.uniform();
  // The reference lies anywhere about the front, also beyond its ends.
  Vector reference(trade_off_.criteria.size());
  for (double& shortfall : reference) shortfall = random_.uniform(-0.5, 1.5);
  descend_from(site, trade_off_.scale(), reference);
}

void Descents::scan() {
  constexpr std::int64_t scan_cost = 100;
  const Survey survey(trade_off_);
  const std::int64_t limit = affordable(scan_cost);
  if (survey.size() == 0 || limit < 1) return;
  const Vector x = survey.design(survey.prominent(random_)).x;
  Vector held = x;
  held[scanned_++ % x.size()] = not_a_number;
  trade_off_.descend(
      trade_off_.stage.parse("coordinate-scan: {cycles: 1}"),
      {.fold = sum_of(scores_of(survey.scale, trade_off_.criteria)), .held = std::move(held)}, x,
      limit);
}

}  // namespace ravine::fronts
