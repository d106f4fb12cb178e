// Problems whose values are noisy. Differences and comparisons of single values mislead there, so
// only population methods are used.

#include "policies.hpp"

namespace ravine {

Value noisy_policy(const Traits& traits) {
  constexpr std::size_t most_for_cma_es = 500;
  if (traits.discrete > 0 || traits.equalities > 0 || traits.variables > most_for_cma_es) {
    return stage_of("differential-evolution", {{"restarts", 0}});
  }
  if (traits.target) return "cma-es";
  // Each restart doubles the population, and the cost, to average more of the noise away.
  return stage_of("cma-es", {{"restarts", traits.costly ? 1 : 5}});
}

}  // namespace ravine
