#include "numerics/fronts/trade_off.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

#include "numerics/reformulation/epigraph.hpp"

namespace ravine::fronts {
namespace {

std::string in_quotes(std::string_view name) {
  std::string text = "'";
  for (const char c : name) text.append(c == '\'' ? 2 : 1, c);
  return text + '\'';
}

}  // namespace

std::vector<Score> scores_of(const FrontScale& scale, std::span<const Criterion> criteria,
                             View reference) {
  std::vector<Score> scores;
  for (std::size_t k = 0; k < criteria.size(); ++k) {
    const double cost = scale.ideal[k] + (reference.empty() ? 0 : reference[k] * scale.range[k]);
    scores.push_back({criteria[k].sign / scale.range[k], criteria[k].sign * cost});
  }
  return scores;
}

Fold leaning_to(std::size_t k, std::vector<Score> scores, double slight) {
  for (std::size_t j = 0; j < scores.size(); ++j) scores[j].factor *= j == k ? 1 : slight;
  // Near 1 at its minimum, so that a method's relative tolerance is a share of the range.
  scores[k].origin -= 1 / scores[k].factor;
  return sum_of(std::move(scores));
}

TradeOff::TradeOff(Stage& running, std::size_t capacity)
    : stage(running),
      criteria(running.problem().shape().criteria),
      cube(running.problem(), running.candidates()[0].x),
      front_(criteria, capacity),
      start_(running.start()),
      nearest_to_feasible_(start_),
      recent_{start_},
      grown_to_(criteria.size()) {
  front_.offer(start_);
  restate(declared_sum(criteria), start_);
}

void TradeOff::restate(Fold fold, Point known) {
  objective_ = fold;
  const Model model = folded(stage.problem(), {.fold = std::move(fold),
                                               .source = [this](std::vector<Vector> xs, Want want) {
                                                 return evaluate(std::move(xs), want);
                                               }});
  known_ = std::move(known);
  restated_.push_back({model, stage.restate(model)});
  problem().evaluate(known_.x);
}

std::vector<Point> TradeOff::evaluate(std::vector<Vector> xs, Want want) {
  if (want == Want::values && xs.size() == 1 && xs[0] == known_.x) return {known_};
  std::vector<Point> points = stage.problem().evaluate(std::move(xs), want);
  if (has(want, Want::relaxed)) return points;
  for (const Point& point : points) {
    front_.offer(point);
    recent_.push_back(values_of(point));
    if (front_.empty() && point.violation < nearest_to_feasible_.violation)
      nearest_to_feasible_ = recent_.back();
  }
  return points;
}

FrontScale TradeOff::scale() const {
  if (!front_.empty()) return front_.scale();
  FrontScale sizes{front_.costs_of(nearest_to_feasible_), {}};
  for (const double cost : sizes.ideal) sizes.range.push_back(cost != 0 ? std::abs(cost) : 1);
  return sizes;
}

Point TradeOff::best_for(const Fold& fold) const {
  if (front_.empty()) return nearest_to_feasible_;
  Vector slopes(start_.outputs.size());
  return std::ranges::min(front_.designs(), {},
                          [&](const Point& design) { return fold(design.outputs, slopes); });
}

Pipeline TradeOff::local_method(double tolerance) const {
  const std::string sqp = "{sqp: {tolerance: " + show(tolerance) + "}}";
  std::string names;
  for (std::size_t i = 0; i < cube.size(); ++i) {
    if (cube.is_logarithmic(i) && !problem().is_discrete(i))
      names += (names.empty() ? "" : ", ") + in_quotes(problem().name(i));
  }
  return stage.parse(
      names.empty() ? sqp : "{logarithms: {variables: [" + names + "], pipeline: " + sqp + "}}");
}

bool TradeOff::has_slopes() const {
  return cube.discrete().size() < cube.size() && !problem().is(RAVINE_NOISY);
}

bool TradeOff::has_grown(double tolerance) {
  if (front_.empty()) {
    constexpr double clear_fall = 0.99;
    if (nearest_to_feasible_.violation >= clear_fall * violation_when_grown_) return false;
    violation_when_grown_ = nearest_to_feasible_.violation;
    return true;
  }
  // Thinning takes some volume away, and what only makes up for that is no growth.
  const FrontScale now = front_.scale();
  const CostTable present = now.shortfalls(front_.costs());
  const CostTable past = now.shortfalls(grown_to_);
  if (past.size() > 0 && added_volume(present, past) - added_volume(past, present) <= tolerance)
    return false;
  grown_to_ = front_.costs();
  return true;
}

std::vector<Score> TradeOff::weighted_shortfalls() const {
  std::vector<Score> scores =
      scores_of(front_.empty() ? scale() : front_.scale(tie_break), criteria);
  for (std::size_t k = 0; k < scores.size(); ++k) scores[k].factor *= criteria[k].weight;
  return scores;
}

void TradeOff::choose_compromise() {
  if (front_.empty()) return;
  const Fold compromise = largest_of(weighted_shortfalls());
  Point best = best_for(compromise);
  stage.poll();  // A stage that is stopped must keep the result that it has.
  restate(compromise, std::move(best));
  cost_when_chosen_ = stage.cost();
}

std::optional<std::size_t> TradeOff::unbounded_criterion() const {
  // As the host judges one objective: a vast fall, far out on a side that has no bound.
  constexpr double vast = 1e12;
  const Problem& p = problem();
  const auto is_far_out = [&](const Vector& x) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const bool is_open = std::isinf(x[i] > start_.x[i] ? p.upper()[i] : p.lower()[i]);
      if (is_open && std::abs(x[i] - start_.x[i]) > vast * p.scale()[i]) return true;
    }
    return false;
  };
  const Vector first = front_.costs_of(start_);
  for (std::size_t d = 0; !p.has_box() && d < front_.size(); ++d) {
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (front_.costs()[d][k] < -vast * std::abs(first[k]) && is_far_out(front_.designs()[d].x))
        return k;
    }
  }
  return std::nullopt;
}

std::optional<Ending> TradeOff::review() {
  if (const std::optional<std::size_t> k = unbounded_criterion()) {
    return Ending{Status::unbounded, "for `" + std::string(problem().raw()->output_names[*k]) +
                                         "` alone, the objective improves without limit as the "
                                         "variables grow"};
  }
  const bool is_spent = stage.budget_left() <= 0;
  if (is_spent || 4 * stage.cost() > 5 * cost_when_chosen_) choose_compromise();
  if (!is_spent) return std::nullopt;
  return Ending{Status::budget, "the budget ran out while the front was being traced"};
}

void TradeOff::report(std::initializer_list<Quantity> quantities) const {
  if (!stage.observed()) return;
  const Point best = best_for(objective_);
  Vector slopes(best.outputs.size());
  stage.report(best.x, objective_(best.outputs, slopes), quantities);
}

Ending TradeOff::settle() {
  if (front_.empty()) return {Status::infeasible, "no feasible point was found"};
  choose_compromise();
  if (problem().is(RAVINE_NOISY))
    return stalled("the front has stopped growing, and under noise no design on it can be checked");

  const Pipeline local = has_slopes() ? local_method(1e-12) : nullptr;
  const auto limit = static_cast<std::int64_t>(100 * (cube.size() + 1));
  for (std::size_t k = 0; local != nullptr && !problem().is(RAVINE_COSTLY) && k < criteria.size();
       ++k) {
    const Fold end = leaning_to(k, scores_of(scale(), criteria), tie_break);
    const Vector x = best_for(end).x;
    const Model model = folded(problem(), {.fold = end, .held = discrete_part(problem(), x)});
    Job job(local, model, {{.x = x}});
    job.limit(limit);
    stage.run(job);
  }
  if (const std::optional<Ending> ending = review()) return *ending;
  choose_compromise();

  const std::vector<Score> scores = weighted_shortfalls();
  const Fold compromise = largest_of(scores);
  Outcome outcome;
  if (local != nullptr) {
    const Point start = best_for(compromise);
    outcome =
        Epigraph{scores, 0, !problem().has_discrete(), discrete_part(problem(), start.x)}.minimize(
            stage, local, problem(), start);
  }
  if (problem().has_discrete()) {
    Job job(stage.parse("discrete-descent"), problem(), {{.x = best_for(compromise).x}});
    job.verify();
    stage.run(job);
    outcome = std::move(job.outcome);
  }
  if (outcome.status != Status::converged) return outcome;
  return converged("the compromise on a front that has stopped growing");
}

}  // namespace ravine::fronts
