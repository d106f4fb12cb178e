// Problems whose values are noisy. Differences and comparisons of single values mislead there, so
// only population methods are used.

#include <cmath>
#include <ravine/calls.hpp>

#include "policies.hpp"

namespace ravine {

Value noisy_policy(const Traits& traits) {
  constexpr std::size_t most_for_cma_es = 500;
  if (traits.discrete > 0 || traits.equalities > 0 || traits.variables > most_for_cma_es) {
    return stage_of("differential-evolution", {{"restarts", 0}});
  }
  const auto usual =
      static_cast<std::size_t>(4 + 3 * std::log1p(static_cast<double>(traits.variables)));
  if (const std::size_t batch = batch_size(traits.stage()); traits.costly && batch > 1) {
    const std::size_t rounds = (usual + batch - 1) / batch;
    return stage_of("cma-es",
                    {{"population", rounds * batch}, {"restarts", 1}, {"alternate", false}});
  }
  if (traits.target) return "cma-es";
  // Each restart doubles the population, and the cost, to average more of the noise away.
  Value options = Value::map({{"restarts", traits.costly ? 1 : 5}});
  // A run with the usual population is soon lost in the noise, so it is skipped if the budget
  // allows.
  constexpr std::size_t generations = 100;
  const auto budget = static_cast<std::size_t>(traits.stage().budget_left());
  if (!traits.costly && budget >= 2 * usual * generations) options.set("population", 2 * usual);
  return stage_of("cma-es", options);
}

}  // namespace ravine
