// NSGA-II: a genetic algorithm that ranks its members by fronts, and prefers those with room.
#include <algorithm>
#include <ravine/calls.hpp>
#include <ravine/plugin.hpp>

#include "numerics/fronts/population.hpp"
#include "numerics/fronts/repair.hpp"
#include "numerics/fronts/variation.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::fronts {
namespace {

/// Small enough for the budget to pay for some tens of generations, and whole batches.
std::size_t usual_population(const Stage& stage) {
  constexpr std::int64_t generations = 40;
  const auto size = static_cast<std::size_t>(
      std::clamp<std::int64_t>(stage.budget_left() / generations, 12, 100));
  const std::size_t batch = batch_size(stage);
  return (size + batch - 1) / batch * batch;
}

bool has_equalities(const Problem& problem) {
  return std::ranges::any_of(problem.shape().constraints, &Constraint::equality);
}

class Evolution {
 public:
  explicit Evolution(Stage& stage)
      : stage_(stage),
        size_(stage.option("population").count_or(usual_population(stage))),
        crossover_(stage.option("crossover").number()),
        mutation_(stage.option("mutation")
                      .number_or(std::min(0.5, 1 / static_cast<double>(stage.problem().size())))),
        trade_off_(stage),
        population_(trade_off_.front(), size_) {
    // No child meets an equality by chance.
    if (has_equalities(stage.problem())) repair_.emplace(trade_off_);
  }

  Ending run() {
    std::vector<Vector> first;
    for (const Vector& site : spread_sites(trade_off_.cube, size_, stage_.random()))
      first.push_back(trade_off_.cube.point_at(site));
    evaluate(std::move(first));

    const std::size_t patience = stage_.option("patience").count();
    IterationLimit limit(stage_);
    for (std::size_t idle = 0; idle < patience;) {
      if (const std::optional<Ending> ending = trade_off_.review()) return *ending;
      if (!limit.allows_another()) {
        trade_off_.choose_compromise();
        return limit.ending();
      }
      evaluate(children());
      idle = trade_off_.has_grown(stage_.option("tolerance").number()) ? 0 : idle + 1;
    }
    return trade_off_.settle();
  }

 private:
  /// Fewer than the population, if few points are left that have not been tried.
  std::vector<Vector> children() {
    constexpr std::size_t tries_per_child = 10;
    const UnitCube& cube = trade_off_.cube;
    Random& random = stage_.random();
    std::vector<Vector> xs;
    for (std::size_t tries = 0; xs.size() < size_ && tries < tries_per_child * size_; ++tries) {
      const Point& parent = population_.tournament(random);
      const Vector own = cube.site_of(parent.x);
      Vector site = own;
      if (random.uniform() < crossover_)
        site = crossed(std::move(site), cube.site_of(population_.tournament(random).x), random);
      mutate(cube, site, mutation_, random);
      if (Vector x = cube.point_at(site); site != own && novelty_.admits(x))
        xs.push_back(std::move(x));
    }
    return xs;
  }

  void evaluate(std::vector<Vector> xs) {
    xs.resize(std::min(xs.size(), static_cast<std::size_t>(stage_.budget_left())));
    std::vector<Point> points = trade_off_.problem().evaluate(std::move(xs));
    if (repair_) repair_->mend(std::move(points));
    population_.admit(trade_off_.take_recent());
    stage_.poll();
    trade_off_.report({{"front_size", trade_off_.front().size()},
                       {"violation", population_.members()[0].violation}});
  }

  Stage& stage_;
  std::size_t size_;
  double crossover_;
  double mutation_;
  TradeOff trade_off_;
  Population population_;
  Novelty novelty_;
  std::optional<Repair> repair_;
};

Ending evolve(Stage& stage) { return Evolution(stage).run(); }

}  // namespace
}  // namespace ravine::fronts

RAVINE_STAGE("nsga-2", ravine::fronts::evolve)
