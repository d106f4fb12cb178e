// Continuous problems with exact derivatives, or with residuals: the local method that suits the
// problem, restarted as often as the work of an iteration allows.

#include <algorithm>

#include "policies.hpp"

namespace ravine {
namespace {

/// Above these numbers of variables, a method's own arithmetic outweighs the steps that it saves.
constexpr std::size_t most_for_wide_search = 50;
constexpr std::size_t most_for_newton = 200;
constexpr std::size_t most_for_least_squares = 2000;

/// The barrier method factorises a matrix with these entries, even if they fill it.
constexpr double most_dense_entries = 2e6;

/// Exact, or from a few differences of the gradient.
bool has_cheap_hessian(const Traits& traits) {
  if (traits.sparse && traits.hessian_pattern) return traits.exact_gradients;
  return traits.exact_hessians && traits.entries <= most_dense_entries;
}

Value least_squares_method(const Traits& traits) {
  // A sparse LU is cheaper and more exact than the normal equations.
  const bool is_square = traits.equations && traits.residuals == traits.variables;
  if (traits.sparse && is_square) return one_of({"newton-system", "levenberg-marquardt"});
  return "levenberg-marquardt";
}

Value local_method(const Traits& traits) {
  constexpr int quasi_newton_trial = 400;  // Enough for a problem that is well conditioned.
  const std::size_t n = traits.variables;
  if (traits.constrained()) {
    if (n <= most_for_sqp) return "sqp";
    // With a limited memory, Ipopt needs only the Jacobian's pattern.
    const Value lagrangian = stage_of("augmented-lagrangian", {{"pipeline", "l-bfgs-b"}});
    return traits.sparse && traits.installed("ipopt") ? one_of({"ipopt", lagrangian}) : lagrangian;
  }
  if (traits.sparse && traits.residual_pattern) return least_squares_method(traits);
  if (traits.residuals > 0 && n <= most_for_least_squares) return "levenberg-marquardt";
  if (n <= most_for_newton) return traits.exact_hessians ? "trust-region" : "sqp";
  if (!traits.sparse || !has_cheap_hessian(traits)) return "l-bfgs-b";
  // A barrier sorts out thousands of bounds in a few dozen steps, and a trust region does not.
  const Value newton =
      traits.bounds ? stage_of("interior-point", {{"start", "cold"}}) : Value("trust-region");
  return one_of({stage_of("l-bfgs-b", {{"budget", quasi_newton_trial}}), newton});
}

/// Roughly the arithmetic of one iteration, with its evaluations.
double work(const Traits& traits) {
  const auto n = static_cast<double>(traits.variables);
  const auto rows = static_cast<double>(traits.residuals + traits.inequalities + traits.equalities);
  return std::max(n, 1.0) * (n + 10) * (n + rows + 1);
}

/// Constraints and a cheap Hessian. An iteration of the barrier method costs what the entries do,
/// which allows many restarts, unless the problem is too large for random starts to be of use.
Value barrier_policy(const Traits& traits) {
  constexpr double affordable_entries = 5e7;  // Summed over all evaluations: a second or two.
  constexpr double overhead = 150;            // Of an evaluation, in entries.
  constexpr std::size_t most_for_restarts = 300;
  constexpr std::size_t most_for_active_sets = 30;
  const std::size_t n = traits.variables;
  if (n > most_for_restarts || traits.convex) {
    const Value method = n <= most_for_active_sets   ? one_of({"sqp", "interior-point"})
                         : traits.installed("ipopt") ? one_of({"interior-point", "ipopt"})
                                                     : Value("interior-point");
    return stage_of("restart", {{"pipeline", method}, {"agreement", 0}, {"patience", 3}});
  }

  // A barrier draws all starts to the middle, so every other search is one that stays near its own.
  const bool is_small = n <= most_for_active_sets;
  const auto size = static_cast<double>(n + traits.inequalities + traits.equalities);
  const double each = traits.entries + 4 * size + overhead;
  Value options =
      Value::map({{"pipeline", is_small ? "sqp" : "interior-point"},
                  {"alternate", is_small ? Value("interior-point")
                                         : stage_of("interior-point", {{"start", "warm"}})},
                  {"patience", 40 + 4 * n},
                  {"agreement", 7 + n},
                  {"spend", static_cast<std::size_t>(affordable_entries / each)}});
  if (is_small && traits.equalities == 0) options.set("check", "rescue");
  if (is_small && traits.box) options.set("in_doubt", "constrained-global-search");
  return stage_of("restart", options);
}

Value restarts_policy(const Traits& traits) {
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

}  // namespace

Value smooth_policy(const Traits& traits) {
  // `sqp` needs fewer evaluations, which is all that counts if they are costly. With only a few
  // variables, its restarts alone cover the box.
  constexpr std::size_t few = 6;
  const bool wants_sqp = traits.variables <= (traits.costly ? most_for_sqp : few);
  const bool by_barrier = traits.constrained() && has_cheap_hessian(traits) && !wants_sqp;
  const Value search = by_barrier ? barrier_policy(traits) : restarts_policy(traits);
  // The simplex method proves its answer, and the run then ends.
  const bool by_simplex = traits.linear && traits.exact_gradients && traits.installed("cbc");
  return by_simplex ? chain({"cbc", search}) : search;
}

}  // namespace ravine
