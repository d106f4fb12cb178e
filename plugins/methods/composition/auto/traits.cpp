#include "traits.hpp"

#include <cmath>

#include "numerics/integers/tangents.hpp"
#include "pipeline.hpp"

namespace ravine {

namespace {

double count_entries(const Problem& problem) {
  const Structure& structure = problem.structure();
  const auto n = static_cast<double>(problem.size());
  const auto count = [n](const Pattern& pattern, std::size_t rows) {
    return pattern ? static_cast<double>(pattern.size()) : n * static_cast<double>(rows);
  };
  return count(structure.constraint_jacobian, problem.constraint_count()) +
         count(structure.residual_jacobian, problem.residual_count()) +
         count(structure.hessian, problem.size() / 2);
}

bool is_convex_problem(const Problem& problem) {
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const Form form = problem.structure().constraint_form(j);
    if (problem.is_equality(j) ? form != Form::linear : !is_convex(form)) return false;
  }
  return is_convex(problem.structure().objective_form);
}

}  // namespace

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
  entries = count_entries(problem);
  sparse = problem.is_sparse();
  hessian_pattern = static_cast<bool>(problem.structure().hessian);
  residual_pattern = static_cast<bool>(problem.structure().residual_jacobian);
  linear = is_linear(problem);
  convex = is_convex_problem(problem);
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
  return stage_.raw()->parse(stage_.raw(), to_yaml(pipeline).c_str(), nullptr) != nullptr;
}

}  // namespace ravine
