// Continuous black boxes that have a finite box, or constraints: a local try, then a few restarts
// to test its answer, then a wide search if they disagree. With a target there is nothing to test:
// that it was missed is reason enough.

#include "policies.hpp"

namespace ravine {
namespace {

/// Above these numbers of variables, the method's own arithmetic outweighs what it saves.
constexpr std::size_t most_for_bobyqa = 50;
constexpr std::size_t most_for_cma_es = 150;

Value restarts(const Value& local, std::size_t patience, const Value& in_doubt = {}) {
  Value options = Value::map({{"from", "random"}, {"patience", patience}, {"pipeline", local}});
  if (in_doubt) options.set("in_doubt", in_doubt);
  return stage_of("repeat", options);
}

/// Enough for a smooth curved valley. Along a kink a local method would creep on far longer.
Value within_budget(const char* local, const Traits& traits) {
  const std::size_t n = traits.variables;
  return stage_of(local, {{"budget", (n + 1) * (200 + 10 * n)}});
}

Value escalate(const Traits& traits, const Value& first, const Value& local, const Value& wide) {
  if (traits.target) return chain({first, wide});
  if (traits.costly) return chain({first, restarts(local, 2)});
  // With few variables a restart is cheap, and more of them are worth the certainty.
  return chain({first, restarts(local, 6 + 30 / (1 + traits.variables), wide)});
}

Value with_constraints(const Traits& traits) {
  if (traits.variables > most_for_sqp) {
    return stage_of("augmented-lagrangian", {{"pipeline", "black-box-descent"}});
  }
  // A simulator's rounded output can blind differences. COBYLA's long steps see through it.
  const Value cobyla =
      stage_of("nlopt", {{"algorithm", "cobyla"}, {"step", 0.1}, {"tolerance", 1e-5}});
  const bool wary =
      traits.costly && traits.variables <= most_for_bobyqa && traits.installed(cobyla);
  const Value sqp = within_budget("sqp", traits);
  return escalate(traits, wary ? chain({sqp, cobyla}) : sqp, sqp, "constrained-global-search");
}

/// BOBYQA takes no differences. Where NLopt is not built, a descent on them is next in thrift.
Value thrifty_search(const Traits& traits, double tolerance) {
  const Value bobyqa = stage_of("nlopt", {{"algorithm", "bobyqa"}, {"tolerance", tolerance}});
  return traits.installed(bobyqa) ? bobyqa : within_budget("black-box-descent", traits);
}

Value within_bounds(const Traits& traits) {
  const std::size_t n = traits.variables;
  if (traits.costly && n <= most_for_bobyqa) {
    return escalate(traits, thrifty_search(traits, 1e-7), thrifty_search(traits, 1e-4),
                    "global-search");
  }
  if (n > most_for_cma_es) {
    const Value scan = chain({stage_of("coordinate-scan", {{"cycles", 1}}), "black-box-descent"});
    return chain({"black-box-descent", restarts("quick-descent", 2, scan)});
  }
  const Value descent = within_budget("black-box-descent", traits);
  return escalate(traits, descent, descent, "global-search");
}

}  // namespace

Value black_box_policy(const Traits& traits) {
  return traits.constrained() ? with_constraints(traits) : within_bounds(traits);
}

}  // namespace ravine
