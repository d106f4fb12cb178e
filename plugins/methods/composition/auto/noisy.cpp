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
  if (const std::size_t batch = batch_size(traits.stage()); traits.costly && batch > 1) {
    const auto usual = static_cast<std::size_t>(4 + 3 * std::log(traits.variables));
    const std::size_t rounds = (usual + batch - 1) / batch;
    return stage_of("cma-es",
                    {{"population", rounds * batch}, {"restarts", 1}, {"alternate", false}});
  }
  if (traits.target) return "cma-es";
  // Each restart doubles the population, and the cost, to average more of the noise away.
  return stage_of("cma-es", {{"restarts", traits.costly ? 1 : 5}});
}

}  // namespace ravine
