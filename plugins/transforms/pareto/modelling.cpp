#include "modelling.hpp"

#include <ravine/calls.hpp>

namespace ravine::fronts {
namespace {

constexpr const char* modelled_descent = "surrogate: {initial: 1, patience: 0, tolerance: 1.0e-4}";

/// The calls so far, as a folded problem would have answered them.
class FoldedCalls {
 public:
  FoldedCalls(const std::vector<Point>& points, const Folding& folding, const Stage& stage)
      : raw_{sizeof raw_, this, batch_size(stage), [](const ravine_calls* calls) {
               return &static_cast<const FoldedCalls*>(calls->self)->batch_;
             }} {
    Vector slopes(stage.problem().output_count());
    for (const Point& point : points) {
      xs_.insert(xs_.end(), point.x.begin(), point.x.end());
      status_.push_back(point.failed ? RAVINE_POINT_FAILED : RAVINE_POINT_OK);
      objectives_.push_back(folding.fold(point.outputs, slopes));
      constraints_.insert(constraints_.end(), point.constraints.begin(), point.constraints.end());
      for (const Limit& limit : folding.limits)
        constraints_.push_back(limit.score.of(point.outputs[limit.k]));
    }
    batch_.size = sizeof batch_;
    batch_.count = points.size();
    batch_.x = xs_.data();
    batch_.status = status_.data();
    batch_.objective = objectives_.data();
    batch_.constraints = constraints_.data();
  }
  FoldedCalls(const FoldedCalls&) = delete;

  const ravine_calls* raw() const { return &raw_; }

 private:
  ravine_calls raw_;
  ravine_batch batch_{};
  Vector xs_;
  Vector objectives_;
  Vector constraints_;
  std::vector<std::int32_t> status_;
};

}  // namespace

bool Modelling::suits(const Stage& stage) {
  constexpr std::size_t most_variables = 30;
  constexpr std::size_t most_constraints = 200;
  const Problem& problem = stage.problem();
  if (!problem.is(RAVINE_COSTLY) || (problem.has_exact_gradients() && !problem.is(RAVINE_NOISY)) ||
      problem.size() > most_variables || problem.constraint_count() > most_constraints)
    return false;
  try {
    return stage.parse(modelled_descent) != nullptr;
  } catch (const Broken&) {
    return false;  // It is not installed.
  }
}

Modelling::Modelling(const TradeOff& trade_off)
    : trade_off_(trade_off), surrogate_(trade_off.stage.parse(modelled_descent)) {}

void Modelling::remember(const std::vector<Point>& points) {
  for (const Point& point : points) {
    if (std::ranges::find(calls_, point.x, &Point::x) == calls_.end()) calls_.push_back(point);
  }
}

void Modelling::search(Folding folding, const Vector& start, std::int64_t rounds) {
  const Stage& stage = trade_off_.stage;
  // The run's last call is left to another move: see Descents::affordable.
  const std::int64_t limit =
      std::min(rounds * static_cast<std::int64_t>(batch_size(stage)), stage.budget_left() - 1);
  if (limit < 1) return;
  const FoldedCalls calls(calls_, folding, stage);
  Model model = folded(trade_off_.problem(), std::move(folding));
  model.offer(RAVINE_CALLS, RAVINE_CALLS_REVISION, calls.raw());
  Job job(surrogate_, model, {{.x = start}});
  job.limit(limit);
  stage.run(job);
}

void Modelling::extend() {
  constexpr double slight = 0.02;
  constexpr std::int64_t rounds = 4;
  const Fold fold = leaning_to(extended_++ % trade_off_.criteria.size(),
                               scores_of(trade_off_.scale(), trade_off_.criteria), slight);
  search({.fold = fold}, trade_off_.best_for(fold).x, rounds);
}

void Modelling::fill() {
  constexpr std::int64_t rounds = 2;
  Survey survey(trade_off_);
  if (survey.size() < 2) return extend();
  Random& random = trade_off_.stage.random();
  const Opening gap = survey.opening(Survey::Side::between, attempts_, random);
  const std::vector<Score> scores = scores_of(survey.scale, trade_off_.criteria, gap.shortfalls);
  const std::size_t free = random.index(scores.size());
  Folding folding{only(free, {trade_off_.criteria[free].sign})};
  for (std::size_t k = 0; k < scores.size(); ++k) {
    if (k != free) folding.limits.push_back({k, scores[k]});
  }
  search(std::move(folding), Vector(survey.design(gap.from).x), rounds);
}

}  // namespace ravine::fronts
