// Continuous problems with exact derivatives, or with residuals: the local method that suits the
// problem, restarted as often as its size allows.

#include <algorithm>

#include "policies.hpp"

namespace ravine {
namespace {

/// Above these numbers of variables, a method's own arithmetic outweighs the steps that it saves.
constexpr std::size_t most_for_wide_search = 50;
constexpr std::size_t most_for_newton = 200;
constexpr std::size_t most_for_least_squares = 2000;

Value local_method(const Traits& traits) {
  const std::size_t n = traits.variables;
  if (traits.constrained()) {
    if (n <= most_for_sqp) return "sqp";
    return stage_of("augmented-lagrangian", {{"pipeline", "l-bfgs-b"}});
  }
  if (traits.residuals > 0 && n <= most_for_least_squares) return "levenberg-marquardt";
  if (n > most_for_newton) return "l-bfgs-b";
  return traits.exact_hessians ? "trust-region" : "sqp";
}

/// Roughly the arithmetic of one iteration, with its evaluations.
double work(const Traits& traits) {
  const auto n = static_cast<double>(traits.variables);
  const auto rows = static_cast<double>(traits.residuals + traits.inequalities + traits.equalities);
  return std::max(n, 1.0) * (n + 10) * (n + rows + 1);
}

}  // namespace

Value smooth_policy(const Traits& traits) {
  constexpr double affordable_work = 2e7;
  constexpr std::size_t full_patience = 24;
  const auto affordable = static_cast<std::size_t>(affordable_work / work(traits));
  Value options = Value::map({{"pipeline", local_method(traits)}});

  if (traits.costly || affordable == 0) {
    // Restarts are dear, so they are only for an answer that is plainly wrong.
    const bool may_be_infeasible = traits.equations || traits.constrained();
    if (!traits.costly && !may_be_infeasible && !traits.target && traits.residuals > 0) {
      return local_method(traits);
    }
    options.set("agreement", 0);
    options.set("patience", traits.costly || may_be_infeasible ? 3 : 0);
    return stage_of("restart", options);
  }

  // Unsolved equations are sure to be no answer, so they get more tries than a doubt does.
  std::size_t patience = std::min(affordable, full_patience) * (traits.equations ? 3 : 1);
  // So does a fit whose misses show a pattern, when no wider search can follow the restarts.
  if (traits.fit && !traits.box) patience = std::min(affordable, 4 * full_patience);
  options.set("patience", patience);
  // A better basin that draws a third of all starts then escapes about one run in twenty.
  if (traits.exact_gradients) options.set("agreement", 7);
  if (affordable >= full_patience && traits.variables <= most_for_wide_search) {
    if (traits.equalities == 0) options.set("check", "rescue");
    if (traits.box) {
      options.set("in_doubt", traits.constrained() ? "constrained-global-search" : "global-search");
    }
  }
  return stage_of("restart", options);
}

}  // namespace ravine
