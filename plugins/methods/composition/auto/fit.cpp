// Fits: a start from the formula and the table, and then what any smooth problem gets.

#include <ravine/fit_hints.h>

#include "policies.hpp"

namespace ravine {

Value fit_policy(const Traits& traits, const Problem& problem) {
  const auto* hints =
      problem.extension<ravine_fit_hints>(RAVINE_FIT_HINTS, RAVINE_FIT_HINTS_REVISION);
  if (hints == nullptr || !traits.installed("fit-start")) return smooth_policy(traits);
  bool has_whole_start = true;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    has_whole_start = has_whole_start && hints->parameters[problem.origin_index(i)].has_start != 0;
  }
  if (traits.costly && has_whole_start) return smooth_policy(traits);

  Value options = Value::map({{"pipeline", traits.constrained() ? "sqp" : "levenberg-marquardt"}});
  // A start that the user gave is a reason to believe the minimum that it leads to.
  if (has_whole_start) options.set("patience", 8);
  if (traits.costly) options.set("patience", 1);
  return chain({stage_of("fit-start", options), smooth_policy(traits)});
}

}  // namespace ravine
