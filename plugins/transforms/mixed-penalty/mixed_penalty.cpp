// Fiacco and McCormick's mixed function: a barrier for the inequalities, and an exterior penalty
// for the equalities, which have no inside. Minimise
//
//   P(x) = f - μ F Σ log(-gⱼ / Gⱼ) + F / (2μ) Σ (hⱼ / Gⱼ)²
//
// for a shrinking weight μ. With the inverse barrier the penalty is divided by √μ instead, so that
// both kinds of constraint are approached at one pace.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/interior.hpp"

namespace ravine {
namespace {

class MixedPenalty : public BarrierRule {
 public:
  using BarrierRule::BarrierRule;

  Term constraint_term(std::size_t j, double g) const override {
    if (!problem.is_equality(j)) return BarrierRule::constraint_term(j, g);
    const double size = sizes.constraints[j];
    return quadratic_term(sizes.objective / (distance_for(weight()) * size * size), g);
  }
};

Ending mixed_penalty(Stage& stage) {
  MixedPenalty rule(stage);
  return minimize_in_sequence(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("mixed-penalty", ravine::mixed_penalty)
