// Problems whose values are noisy. Differences and comparisons of single values mislead there, so
// only population methods are used.

#include "policies.hpp"

namespace ravine {

std::string noisy_policy(const Traits& traits) {
  constexpr std::size_t most_for_cma_es = 500;
  if (traits.discrete > 0 || traits.equalities > 0 || traits.variables > most_for_cma_es) {
    return "differential-evolution: {restarts: 0}";
  }
  return traits.costly && !traits.target ? "cma-es: {restarts: 0}" : "cma-es";
}

}  // namespace ravine
