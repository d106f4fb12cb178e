// Success-history adaptive differential evolution (Tanabe and Fukunaga's SHADE), with restarts.
//
// Each member of a population is challenged by a trial point, made from differences of other
// members. The size F of that step, and the share CR of the variables that it changes, are drawn
// around values that have lately succeeded.
//
// Departure: L-SHADE shrinks a large population over a budget known beforehand. Here the budget
// may be open, so the population starts small and doubles at each restart.

#include <algorithm>
#include <ravine/plugin.hpp>

#include "numerics/linalg/limits.hpp"
#include "numerics/sampling/restart_record.hpp"
#include "population.hpp"

namespace ravine {
namespace {

Ending differential_evolution(Stage& stage) {
  const Problem& problem = stage.problem();
  const Genes genes(stage);
  RestartRecord record(stage);

  std::size_t size =
      stage.option("population").count_or(std::min<std::size_t>(14 + 4 * problem.size(), 100));
  const std::size_t largest = 32 * size;
  std::span<const Candidate> seeds;
  if (stage.option("include_start").flag()) seeds = stage.candidates();
  for (;;) {
    const auto numbers_each = static_cast<double>(4 * problem.size() + problem.constraint_count());
    require_memory(stage, static_cast<double>(size) * numbers_each,
                   "a population of " + std::to_string(size), "lower `population` or `restarts`");
    const std::int64_t cost_before = stage.cost();
    Population population(stage, genes, size, seeds);
    std::optional<Ending> end_of_run;
    while (!end_of_run) end_of_run = population.advance();

    const Outcome outcome{*end_of_run, stage.cost() - cost_before, {population.best()}};
    if (auto ending = record.close_run(outcome)) return *ending;
    size = std::min(2 * size, largest);
    seeds = {};  // They would draw the new population to the old minimum.
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("differential-evolution", ravine::differential_evolution)
