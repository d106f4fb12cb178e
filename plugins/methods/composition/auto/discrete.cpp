// Problems with integers or catalogue values. The host ends a chain once its answer is proved, so
// each later stage here is for the case that the earlier ones prove nothing.

#include <ravine/factorable.h>

#include <functional>

#include "numerics/integers/tangents.hpp"
#include "numerics/sampling/lattice.hpp"
#include "policies.hpp"

namespace ravine {
namespace {

/// The moves of two variables at once grow as the square of their number.
constexpr std::size_t most_for_pairs = 60;
/// Above this many variables, a population no longer finds what branching has missed.
constexpr std::size_t most_for_a_race = 30;
/// Variables that cannot be relaxed are branched on blindly, which suits only a few combinations.
constexpr double most_blind_branches = 200;

/// The combinations of the discrete variables that `counts` picks. Infinity if they have no end.
template <class Predicate>
double combinations(const Problem& problem, Predicate counts) {
  const Lattice lattice(problem);
  double product = 1;
  for (const std::size_t i : lattice.variables()) {
    if (counts(i))
      product *= lattice.place(i, problem.upper()[i]) - lattice.place(i, problem.lower()[i]) + 1;
  }
  return product;
}

bool is_worth_enumerating(const Traits& traits) {
  if (traits.costly || traits.discrete < traits.variables) return false;
  const Problem& problem = traits.stage().problem();
  const double points = combinations(problem, [](std::size_t) { return true; });
  // Formulas take about a second for the larger figure. Of another model the speed is not known.
  const bool is_formulas =
      problem.extension<void>(RAVINE_FACTORABLE, RAVINE_FACTORABLE_REVISION) != nullptr;
  const auto size =
      static_cast<double>(traits.variables + problem.constraint_count() + traits.residuals);
  const double affordable = is_formulas ? 3e7 / std::max(size, 25.0) : 2e4;
  // A tenth of the budget is left to the search that comes first.
  return points <= std::min(affordable, 0.9 * static_cast<double>(traits.stage().budget_left()));
}

bool has_relaxations(const Problem& problem) {
  const auto is_relaxable = [&](std::size_t i) { return problem.structure().is_relaxable(i); };
  return combinations(problem, is_relaxable) > 1 &&
         combinations(problem, std::not_fn(is_relaxable)) <= most_blind_branches;
}

Value neighbours(int reach) {
  return stage_of("neighbourhood-search", {{"reach", reach}, {"effort", 100}});
}

Value restarted(const Value& pipeline, int patience) {
  return stage_of("repeat", {{"from", "random"}, {"patience", patience}, {"pipeline", pipeline}});
}

Value without_relaxations(const Traits& traits) {
  const bool is_frugal = traits.costly && !traits.target;
  if (traits.discrete > most_for_pairs) {
    if (is_frugal) return neighbours(0);
    return chain({neighbours(0), "differential-evolution", neighbours(0)});
  }
  return chain({"discrete-descent",
                is_frugal ? restarted(neighbours(1), 1) : Value("discrete-global-search")});
}

/// Branching on a nonconvex model may have ended in a poor basin of the real variables.
Value polish(const Traits& traits) {
  if (traits.costly) return neighbours(0);
  const bool has_pairs = traits.discrete <= most_for_pairs;
  const Value search = traits.variables <= most_for_a_race ? without_relaxations(traits)
                       : has_pairs ? chain({neighbours(1), restarted(neighbours(0), 10)})
                                   : neighbours(0);
  // Each neighbour costs a run of `sqp`, which is dense. A black box has no other search as good.
  if (traits.target || !traits.exact_gradients) return search;
  constexpr double affordable_work = 4e8;  // A second or two.
  constexpr double overhead = 3000;
  const auto reals = static_cast<double>(traits.variables - traits.discrete);
  const auto rows = static_cast<double>(traits.inequalities + traits.equalities);
  const double each = overhead + reals * (reals + rows) * (reals + 20);
  const Value limited = stage_of(
      "repeat",
      {{"rounds", 1}, {"budget", std::ceil(affordable_work / each)}, {"pipeline", search}});
  // This budget is not the user's, so it is the check that says how the run ended.
  return one_of({limited, "verify"});
}

}  // namespace

Value discrete_policy(const Traits& traits) {
  const Problem& problem = traits.stage().problem();
  const bool is_small = is_worth_enumerating(traits);
  const Value brief = stage_of("branch-and-bound", {{"nodes", 300}});
  if (is_linear(problem) && traits.exact_gradients && traits.installed("cbc"))
    return chain({"cbc", is_small ? Value("enumerate") : brief});
  if (!has_relaxations(problem))
    return is_small ? chain({neighbours(0), "enumerate"}) : without_relaxations(traits);
  return is_small ? chain({brief, "enumerate"}) : chain({"branch-and-bound", polish(traits)});
}

}  // namespace ravine
