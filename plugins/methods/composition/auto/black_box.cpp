// Continuous black boxes that have a finite box, or constraints: a local try, then a few restarts
// to test its answer, then a wide search if they disagree. With a target there is nothing to test:
// that it was missed is reason enough.

#include "policies.hpp"

namespace ravine {
namespace {

/// Above these numbers of variables, the method's own arithmetic outweighs what it saves.
constexpr std::size_t most_for_bobyqa = 50;
constexpr std::size_t most_for_cma_es = 150;

std::string restarts(const std::string& local, std::size_t patience,
                     const std::string& in_doubt = "") {
  return "repeat: {from: random, patience: " + std::to_string(patience) + ", pipeline: " + local +
         (in_doubt.empty() ? "" : ", in_doubt: " + in_doubt) + "}";
}

/// Enough for a smooth curved valley. Along a kink a local method would creep on far longer.
std::string within_budget(const std::string& local, const Traits& traits) {
  const std::size_t n = traits.variables;
  return "{" + local + ": {budget: " + std::to_string((n + 1) * (200 + 10 * n)) + "}}";
}

std::string escalate(const Traits& traits, const std::string& first, const std::string& local,
                     const std::string& wide) {
  if (traits.target) return "[" + first + ", " + wide + "]";
  if (traits.costly) return "[" + first + ", " + restarts(local, 2) + "]";
  // With few variables a restart is cheap, and more of them are worth the certainty.
  return "[" + first + ", " + restarts(local, 6 + 30 / (1 + traits.variables), wide) + "]";
}

std::string with_constraints(const Traits& traits) {
  if (traits.variables > most_for_sqp) {
    return "augmented-lagrangian: {pipeline: black-box-descent}";
  }
  // A simulator's rounded output can blind differences. COBYLA's long steps see through it.
  const bool wary = traits.costly && traits.variables <= most_for_bobyqa;
  const std::string sqp = within_budget("sqp", traits);
  const std::string cobyla = ", nlopt: {algorithm: cobyla, step: 0.1, tolerance: 1.0e-5}";
  return escalate(traits, wary ? sqp + cobyla : sqp, sqp, "constrained-global-search");
}

std::string within_bounds(const Traits& traits) {
  const std::size_t n = traits.variables;
  if (traits.costly && n <= most_for_bobyqa) {
    return escalate(traits, "nlopt: {algorithm: bobyqa, tolerance: 1.0e-7}",
                    "{nlopt: {algorithm: bobyqa, tolerance: 1.0e-4}}", "global-search");
  }
  if (n > most_for_cma_es) {
    return "[black-box-descent, " +
           restarts("quick-descent", 2, "[coordinate-scan: {cycles: 1}, black-box-descent]") + "]";
  }
  const std::string descent = within_budget("black-box-descent", traits);
  return escalate(traits, descent, descent, "global-search");
}

}  // namespace

std::string black_box_policy(const Traits& traits) {
  return traits.constrained() ? with_constraints(traits) : within_bounds(traits);
}

}  // namespace ravine
