// Problems with integers or catalogue values.

#include "policies.hpp"

namespace ravine {

std::string discrete_policy(const Traits& traits) {
  // The moves of two variables at once grow as the square of their number.
  constexpr std::size_t most_for_pairs = 60;
  if (traits.discrete > most_for_pairs) {
    const std::string singly = "neighbourhood-search: {reach: 0, effort: 100}";
    if (traits.costly && !traits.target) return singly;
    return "[" + singly + ", differential-evolution, " + singly + "]";
  }
  if (traits.costly && !traits.target) {
    return "[discrete-descent, repeat: {from: random, patience: 1, pipeline: "
           "{neighbourhood-search: {reach: 1, effort: 100}}}]";
  }
  return "[discrete-descent, discrete-global-search]";
}

}  // namespace ravine
