#include "descents.hpp"

#include <cmath>

#include "numerics/reformulation/epigraph.hpp"

namespace ravine::fronts {
namespace {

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

/// The last steps of a descent only add digits, and cost as much as the first. So the job is paused
/// after each step, and dropped once it has been feasible for some steps with no clear gain.
void Descents::follow(Job& job, const Fold& fold, const Point& start) const {
  // It may take a quarter of what is left. If it was worth more, a later one goes on with it.
  constexpr std::int64_t fewest_steps = 6;
  constexpr std::int64_t most_steps = 25;
  constexpr int patience = 3;
  constexpr int grace = 2;  // The first steps are taken before the curvature is known.
  const std::int64_t limit = affordable(std::clamp(
      trade_off_.stage.budget_left() / 4, fewest_steps * step_cost_, most_steps * step_cost_));
  if (limit <= step_cost_) return;
  // A small share of the distance between designs.
  const double clear_gain = 0.015 / static_cast<double>(trade_off_.front().size() + 10);
  Vector slopes(start.outputs.size());
  double lowest = start.feasible ? fold(start.outputs, slopes) : infinity;
  job.limit(limit);
  for (int idle = -grace; idle < patience;) {
    const std::size_t known = trade_off_.recent().size();
    job.pause_after(job.outcome.cost + step_cost_ - 1);
    trade_off_.stage.run(job);
    if (job.outcome.status != Status::paused) return;
    const double before = lowest;
    bool is_feasible = false;
    for (const Point& point : std::span(trade_off_.recent()).subspan(known)) {
      is_feasible = point.feasible;
      if (is_feasible) lowest = std::min(lowest, fold(point.outputs, slopes));
    }
    idle = lowest < before - clear_gain ? 0 : idle + (is_feasible ? 1 : 0);
  }
}

void Descents::descend(const FrontScale& scale, View reference, const Point& start) {
  // A trace of the sum keeps it from ending on a design that is as good in all but one criterion.
  constexpr double sum_weight = 1e-3;
  std::vector<Score> scores = scores_of(scale, trade_off_.criteria, reference);
  for (Score& score : scores) score.origin -= 1 / score.factor;  // As in `leaning_to`.
  const Epigraph smooth{.scores = scores,
                        .sum_weight = sum_weight,
                        .held = discrete_part(trade_off_.problem(), start.x),
                        .run = [&](Job& job) { follow(job, largest_of(scores), start); }};
  smooth.minimize(trade_off_.stage, local_, trade_off_.problem(), start);
}

void Descents::descend_from(const Vector& site, const FrontScale& scale, View reference) {
  if (affordable(1) < 1) return;
  const Point start = trade_off_.problem().evaluate(trade_off_.cube.point_at(site));
  if (start.failed) return;
  CostTable own(scale.range.size());
  own.add(trade_off_.front().costs_of(start));
  own = scale.shortfalls(own);
  descend(scale, reference.empty() ? View(own[0]) : reference, start);
}

void Descents::centre() {
  const FrontScale scale = trade_off_.scale();
  descend(scale, {}, trade_off_.best_for(largest_of(scores_of(scale, trade_off_.criteria))));
}

/// The other criteria count a little, or it would end on any design that is as good in this one.
Fold Descents::next_end() {
  const std::size_t count = trade_off_.criteria.size();
  const double slight = extended_ < count ? 0.02 : std::pow(10, random_.uniform(-3.5, -1));
  return leaning_to(extended_++ % count, scores_of(trade_off_.scale(), trade_off_.criteria),
                    slight);
}

void Descents::minimize(const Fold& fold, const Point& start) {
  const Problem& problem = trade_off_.problem();
  const Model model = folded(problem, {.fold = fold, .held = discrete_part(problem, start.x)});
  Job job(local_, model, {{.x = start.x}});
  follow(job, fold, start);
}

void Descents::extend() {
  const Fold end = next_end();
  minimize(end, trade_off_.best_for(end));
}

void Descents::extend_afresh() {
  if (affordable(1) < 1) return;
  const Fold end = next_end();
  Vector site = trade_off_.cube.site_of(trade_off_.best_for(end).x);
  const double share = random_.uniform(0.2, 1.2);  // Of the variables that are drawn anew.
  for (double& coordinate : site) {
    if (random_.uniform() < share) coordinate = random_.uniform();
  }
  const Point start = trade_off_.problem().evaluate(trade_off_.cube.point_at(site));
  if (!start.failed) minimize(end, start);
}

void Descents::deepen() {
  Survey survey(trade_off_);
  if (survey.size() < 2) return centre();
  const Opening gap = survey.opening(Survey::Side::between, attempts_, random_);
  descend_from(gap.site, survey.scale, gap.shortfalls);
}

void Descents::hop() {
  const Survey survey(trade_off_);
  if (survey.size() == 0) return restart();
  const std::size_t from = survey.prominent(random_);
  Vector site = trade_off_.cube.site_of(survey.design(from).x);
  do {
    site[random_.index(site.size())] = random_.uniform();
  } while (random_.uniform() < 0.5);
  // It makes for the design's place, to replace it, or straight on, to find another piece.
  descend_from(site, survey.scale, random_.uniform() < 0.5 ? survey.shortfalls[from] : View());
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
  constexpr double clear_gain = 0.02;
  if (trade_off_.front().empty()) return;
  const std::vector<Score> scores = scores_of(trade_off_.scale(), trade_off_.criteria);
  const Fold sum = sum_of(scores);
  const Point start = trade_off_.best_for(largest_of(scores));
  Vector slopes(start.outputs.size());
  Candidate best{start.x, sum(start.outputs, slopes)};
  for (std::size_t done = 0; done < start.x.size() && affordable(1) == 1; ++done) {
    Vector held = best.x;
    held[scanned_++ % held.size()] = not_a_number;
    const Model model = folded(trade_off_.problem(), {.fold = sum, .held = std::move(held)});
    Job job(trade_off_.stage.parse("coordinate-scan: {cycles: 1}"), model, {{.x = best.x}});
    job.limit(affordable(scan_cost));
    trade_off_.stage.run(job);
    const Outcome& outcome = job.outcome;
    if (outcome.candidates.empty() || outcome.candidates[0].objective > best.objective - clear_gain)
      return;
    best = outcome.candidates[0];
  }
}

}  // namespace ravine::fronts
