// Continuous black boxes with no constraints and no finite box.
//
// With nowhere in particular to sample, the start is the best guide, and a quasi-Newton method on
// differences is the cheapest way down from it. Sturdier methods run only if the check fails.

#include <algorithm>

#include "policies.hpp"

namespace ravine {
namespace {

/// Above this, the dense methods of `rescue` take longer than the evaluations that they save.
constexpr std::size_t most_for_rescue = 100;

/// How many restarts in a row may be fruitless. A search costs about n² evaluations.
std::size_t patience(const Traits& traits) {
  const std::size_t n = std::max<std::size_t>(traits.variables, 1);
  return std::min<std::size_t>(traits.costly ? 2 : 20, 5000 / (n * n));
}

}  // namespace

Value unboxed_policy(const Traits& traits) {
  Value options = Value::map({{"pipeline", "l-bfgs-b"},
                              {"check", traits.variables <= most_for_rescue ? "rescue" : "verify"},
                              {"patience", patience(traits)}});
  if (traits.costly) options.set("agreement", 0);
  return stage_of("restart", options);
}

}  // namespace ravine
