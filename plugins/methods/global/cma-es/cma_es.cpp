// The covariance matrix adaptation evolution strategy, with restarts (Hansen's BIPOP).
//
// After the first run two regimes take turns, so that each gets a share of the cost. One doubles
// the population, which smooths over ever deeper ripples. The other draws a small population and
// a short step, for landscapes that have no overall trend.
//
// Departures: every other small run begins at the best point, where a better minimum often lies
// close by; and a run is cut short once it has settled well above an earlier one, or the target.
// Under noise each run goes on from the last one's mean, with twice the population.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "evolution.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/sampling/restart_record.hpp"

namespace ravine {
namespace {

constexpr double usual_step = 0.2;
constexpr int most_doublings = 9;

class Restarts {
 public:
  Restarts(Stage& stage, const SearchBox& box)
      : stage_(stage),
        box_(box),
        sampler_(box, "uniform", stage.random()),
        step_(stage.option("step").number_or(usual_step)),
        alternate_(stage.option("alternate").flag()) {
    const double usual = 4 + 3 * std::log(static_cast<double>(stage.problem().size()));
    population_ = stage.option("population").count_or(static_cast<std::size_t>(usual));
  }

  Launch first(Vector x) const {
    double widest = 0;
    for (std::size_t i = 0; i < box_.size(); ++i) widest = std::max(widest, box_.width(i));
    const double advice = stage_.candidates()[0].step / widest;
    const bool advised = advice > 0 && !stage_.option("step");
    return {std::move(x), advised ? std::min(advice, usual_step) : step_, population_};
  }

  /// The run to follow one that cost `cost`.
  Launch next(std::int64_t cost, const Vector& best) {
    (is_small_ ? small_cost_ : large_cost_) += cost;
    is_small_ = alternate_ && doublings_ > 0 && 2 * small_cost_ < large_cost_;
    Random& random = stage_.random();
    if (is_small_) {
      const double growth = std::exp2((doublings_ - 1) * std::pow(random.uniform(), 2));
      const double step = step_ * std::pow(0.01, random.uniform());
      return {++small_runs_ % 2 == 1 ? best : sampler_.draw(1)[0], step,
              static_cast<std::size_t>(growth * static_cast<double>(population_))};
    }
    return {sampler_.draw(1)[0], step_, doubled_population()};
  }

  /// Under noise: a run that goes on from `last`. Its step lies between the first and the last,
  /// which may have withered while the ranks were random.
  Launch continuation(const Evolution& last) {
    return {last.answer().x, std::sqrt(step_ * last.step()), doubled_population()};
  }

  bool is_small() const { return is_small_; }

 private:
  std::size_t doubled_population() {
    doublings_ = std::min(doublings_ + 1, most_doublings);
    return population_ << static_cast<unsigned>(doublings_);
  }

  Stage& stage_;
  const SearchBox& box_;
  Sampler sampler_;
  double step_;
  bool alternate_;
  std::size_t population_ = 0;
  int doublings_ = 0;
  int small_runs_ = 0;
  bool is_small_ = false;
  std::int64_t small_cost_ = 0;
  std::int64_t large_cost_ = 0;
};

/// Runs to the end. Under noise the answer is left as it goes, for the budget may end it.
Outcome evolve(Stage& stage, Evolution& evolution) {
  const bool noisy = stage.problem().is(RAVINE_NOISY);
  const std::int64_t cost_before = stage.cost();
  for (;;) {
    const std::optional<Ending> ending = evolution.advance();
    if (noisy && evolution.matches_rival()) stage.keep(evolution.answer());
    if (ending) return {*ending, stage.cost() - cost_before, {evolution.answer()}};
  }
}

Ending cma_es(Stage& stage) {
  const Problem& problem = stage.problem();
  require_dense_matrices(stage, 8, "use `l-bfgs-b` or `differential-evolution`");
  const Point start = stage.start();
  const SearchBox box(stage);
  const Folding folding(problem, box);
  Restarts restarts(stage, box);
  RestartRecord record(stage);

  for (Launch launch = restarts.first(start.x);;) {
    Evolution evolution(stage, folding, launch, record.fitness());
    const Outcome outcome = evolve(stage, evolution);
    if (auto ending = record.close_run(outcome, !restarts.is_small())) return *ending;
    launch = problem.is(RAVINE_NOISY) ? restarts.continuation(evolution)
                                      : restarts.next(outcome.cost, record.best_or(start.x));
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("cma-es", ravine::cma_es)
