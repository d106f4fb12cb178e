// Costly problems. Without derivatives, a search on models of all the calls so far needs the
// fewest. It plans for its budget and fills the run's `batch` by itself.

#include "costly.hpp"

#include <ravine/calls.hpp>

#include "policies.hpp"

namespace ravine {
namespace {

/// With more variables, the points that a model can hold no longer show its curvature. With more
/// constraints, their models take too long.
constexpr std::size_t most_variables_to_model = 30;
constexpr std::size_t most_constraints_to_model = 200;

bool suits_surrogate(const Traits& traits) {
  return (!traits.exact_gradients || traits.noisy) && traits.variables <= most_variables_to_model &&
         traits.inequalities + traits.equalities <= most_constraints_to_model &&
         traits.installed("surrogate");
}

/// `usual`, or what must take its place to have `batch` points in each round.
Value in_batches(const Traits& traits, const Value& usual, std::size_t batch) {
  // A population fills a batch, and exact derivatives of a discrete problem may lead to a proof.
  if (batch == 1 || traits.noisy || (traits.discrete > 0 && traits.exact_gradients)) return usual;
  // So do the differences of a gradient, where they are many.
  if (!traits.exact_gradients && traits.discrete == 0 && traits.variables >= 2 * batch)
    return traits.variables > most_for_sqp ? usual : smooth_policy(traits);

  // Any other search asks for too few points at a time, so several run side by side.
  const char* local = traits.residuals > 0 && !traits.constrained() ? "levenberg-marquardt" : "sqp";
  const Value search = traits.discrete > 0 || traits.variables > most_for_sqp ? usual : local;
  const Value starts =
      stage_of("multistart", {{"starts", batch}, {"width", batch}, {"pipeline", search}});
  return traits.target ? chain({starts, usual}) : starts;
}

}  // namespace

Value costly_policy(const Traits& traits, const Value& usual) {
  const std::size_t batch = batch_size(traits.stage());
  if (!suits_surrogate(traits)) return in_batches(traits, usual, batch);
  if (!traits.target) return "surrogate";
  // A target asks for the whole budget. Beyond these calls the models have little more to find.
  const std::size_t modelled = 60 * (traits.variables + 1) * batch;
  return chain({stage_of("surrogate", {{"budget", modelled}}), in_batches(traits, usual, batch)});
}

}  // namespace ravine
