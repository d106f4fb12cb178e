#include "evolution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ravine {

Evolution::Evolution(Stage& stage, const Folding& folding, const Launch& launch,
                     const Fitness& rival)
    : stage_(stage),
      folding_(folding),
      rival_(rival),
      noisy_(stage.problem().is(RAVINE_NOISY)),
      tolerance_(stage.option("tolerance").number()),
      distribution_(folding.unfold(launch.x), launch.step, launch.population),
      generation_(stage.problem(), launch.population),
      history_(launch.x.size(), launch.population, noisy_),
      order_(launch.population),
      best_x_(launch.x) {}

std::optional<Ending> Evolution::advance() {
  distribution_.sample(stage_.random(), generation_.x);
  for (std::size_t k = 0; k < generation_.size(); ++k) folding_.fold(generation_.x.row(k));
  generation_.evaluate();
  rank();
  distribution_.update(order_);
  limit_step();

  history_.add(ranked(0), ranked(order_.size() / 2));
  stage_.report(generation_.x.row(order_[0]),
                ranked(0).failed() ? not_a_number : ranked(0).objective,
                {{"sigma", distribution_.sigma()},
                 {"elongation", distribution_.elongation()},
                 {"population", order_.size()}});
  return reason_to_stop();
}

void Evolution::rank() {
  // Failed points come last, the nearer to a good one the better: that leads the way back.
  for (std::size_t k = 0; k < generation_.size(); ++k) {
    Fitness& fitness = generation_.fitness[k];
    if (!fitness.failed()) continue;
    fitness.objective =
        norm(folding_.unfold(to_vector(generation_.x.row(k))) - folding_.unfold(best_x_));
    if (std::isnan(fitness.objective)) fitness.objective = infinity;
  }
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
    const std::vector<Fitness>& fitness = generation_.fitness;
    return fitness[a] == fitness[b] ? a < b : fitness[a] < fitness[b];
  });
  if (!ranked(0).failed() && ranked(0) < best_) {
    best_ = ranked(0);
    best_x_ = to_vector(generation_.x.row(order_[0]));
  }
}

void Evolution::limit_step() {
  // On a plateau the ranks say nothing, and only a longer step finds its edge.
  constexpr double plateau_growth = 1.4;
  if (ranked(0) == ranked(order_.size() * 2 / 3)) distribution_.scale_step(plateau_growth);

  // A wider sample would see the box and its mirror images as one rugged landscape.
  constexpr double widest = 0.25;
  for (std::size_t i = 0; i < best_x_.size(); ++i) {
    if (folding_.is_periodic(i)) distribution_.limit_deviation(i, widest);
  }
}

bool Evolution::steps_are_tiny() const {
  for (std::size_t i = 0; i < best_x_.size(); ++i) {
    const double resolution = 4 * epsilon * std::abs(distribution_.mean()[i]);
    if (distribution_.deviation(i) > std::max(tolerance_, resolution)) return false;
  }
  return true;
}

std::optional<Ending> Evolution::reason_to_stop() const {
  if (steps_are_tiny()) return converged("the steps are below the tolerance");
  if (!(distribution_.sigma() < 1e100)) return stalled("the steps grow without limit");

  const double spread = history_.spread();
  const double size = ranked(0).violation > 0 ? ranked(0).violation : ranked(0).objective;
  const double rounding = std::max(1e-13, stage_.problem().precision()) * std::abs(size);
  if (std::isfinite(spread) && spread <= rounding) return converged("the values no longer change");

  if (distribution_.elongation() > 3e6) return stalled("the valley is too narrow to follow");
  if (!noisy_ && best_.violation == 0) {
    if (rival_.violation == 0 && spread < 1e-2 * shortfall(best_, rival_)) {
      return stalled("the run has settled above an earlier one");
    }
    if (std::isfinite(stage_.target()) && spread < 1e-5 * (best_.objective - stage_.target())) {
      return stalled("the run has settled above the target");
    }
  }
  if (history_.stagnates()) return stalled("the values no longer fall");
  return std::nullopt;
}

bool Evolution::matches_rival() const {
  // The mean of a larger population is the better answer, unless its values are plainly higher.
  const Fitness& level = history_.level();
  if (!(rival_ < level)) return true;
  return level.violation == rival_.violation && shortfall(level, rival_) < history_.spread() / 4;
}

double Evolution::step() const {
  double widest = 0;
  for (std::size_t i = 0; i < best_x_.size(); ++i)
    widest = std::max(widest, distribution_.deviation(i));
  return widest;
}

Candidate Evolution::answer() const {
  const Fitness& fitness = noisy_ ? history_.level() : best_;
  Candidate answer{best_x_, fitness.failed() ? not_a_number : fitness.objective, fitness.violation};
  if (noisy_) {
    answer.x = distribution_.mean();
    folding_.fold(answer.x);
  }
  return answer;
}

}  // namespace ravine
