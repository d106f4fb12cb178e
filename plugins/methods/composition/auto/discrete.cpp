// Problems with integers or catalogue values.

#include "policies.hpp"

namespace ravine {

Value discrete_policy(const Traits& traits) {
  // The moves of two variables at once grow as the square of their number.
  constexpr std::size_t most_for_pairs = 60;
  const auto neighbours = [](int reach) {
    return stage_of("neighbourhood-search", {{"reach", reach}, {"effort", 100}});
  };
  if (traits.discrete > most_for_pairs) {
    if (traits.costly && !traits.target) return neighbours(0);
    return chain({neighbours(0), "differential-evolution", neighbours(0)});
  }
  if (traits.costly && !traits.target) {
    const Value again =
        stage_of("repeat", {{"from", "random"}, {"patience", 1}, {"pipeline", neighbours(1)}});
    return chain({"discrete-descent", again});
  }
  return chain({"discrete-descent", "discrete-global-search"});
}

}  // namespace ravine
