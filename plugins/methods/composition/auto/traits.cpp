#include "traits.hpp"

#include <cmath>

#include "pipeline.hpp"

namespace ravine {

Traits::Traits(const Stage& stage) : stage_(stage) {
  const Problem& problem = stage.problem();
  variables = problem.size();
  for (std::size_t i = 0; i < variables; ++i) {
    if (problem.is_discrete(i)) ++discrete;
    bounds = bounds || std::isfinite(problem.lower()[i]) || std::isfinite(problem.upper()[i]);
  }
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    ++(problem.is_equality(j) ? equalities : inequalities);
  }
  residuals = problem.residual_count();
  box = problem.has_box();
  exact_gradients = problem.has_exact_gradients();
  exact_hessians = problem.has_exact_hessians();
  equations = problem.is(RAVINE_EQUATIONS);
  fit = problem.is(RAVINE_FIT);
  noisy = problem.is(RAVINE_NOISY);
  costly = problem.is(RAVINE_COSTLY);
  target = std::isfinite(stage.target());
}

bool Traits::installed(const Value& pipeline) const {
  try {
    stage_.parse(to_yaml(pipeline));
    return true;
  } catch (const Broken&) {
    return false;
  }
}

}  // namespace ravine
