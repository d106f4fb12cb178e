#include "terms/terms.hpp"

#include <memory>

#include "terms/magnitudes.hpp"
#include "terms/term_sizes.hpp"

namespace ravine::formula {
namespace {

struct Terms : ravine_terms {
  const Graph* graph = nullptr;
  std::vector<Term> rows;
  Term objective;
  std::vector<Term> goal;  ///< The residuals if there are any, whose squares say nothing more.
};

template <class Function>
ravine_code with_terms(const ravine_problem* problem, const Function& function) noexcept {
  try {
    const auto* offered = extension_of<ravine_terms>(*problem, RAVINE_TERMS, RAVINE_TERMS_REVISION);
    function(*static_cast<const Terms*>(offered));
    return RAVINE_OK;
  } catch (...) {
    return RAVINE_ERROR;
  }
}

ravine_code measure_rows(const ravine_problem* problem, const ravine_term_request* request) {
  return with_terms(problem, [&](const Terms& terms) {
    measure_terms(*terms.graph, terms.rows, terms.objective, problem->variable_count, *request);
  });
}

ravine_code guess_magnitudes(const ravine_problem* problem, const std::int32_t* is_guess,
                             double* magnitudes) {
  return with_terms(problem, [&](const Terms& terms) {
    std::vector<Term> roots = terms.rows;
    roots.insert(roots.end(), terms.goal.begin(), terms.goal.end());
    const std::size_t n = problem->variable_count;
    // With no rows, the offset is all that tells how far a step must go to change the objective.
    const Term objective = terms.rows.empty() ? Term() : terms.objective;
    balance_magnitudes(*terms.graph, roots, objective, {is_guess, n}, {magnitudes, n});
  });
}

}  // namespace

void offer_terms(Model& model, const Shape& shape, const Graph& graph, const Functions& functions) {
  const auto terms = std::make_shared<Terms>();
  terms->size = sizeof(ravine_terms);
  terms->measure = measure_rows;
  // A fit's parameters are sized from its table.
  terms->guess_magnitudes = (shape.flags & RAVINE_FIT) == 0 ? guess_magnitudes : nullptr;
  terms->graph = &graph;
  terms->rows = functions.constraints;
  if ((shape.flags & RAVINE_EQUATIONS) != 0) {
    terms->rows.insert(terms->rows.end(), functions.residuals.begin(), functions.residuals.end());
  } else {
    terms->objective = functions.objective;
    terms->goal =
        functions.residuals.empty() ? std::vector{functions.objective} : functions.residuals;
  }
  model.offer(RAVINE_TERMS, RAVINE_TERMS_REVISION, std::shared_ptr<const ravine_terms>(terms));
}

}  // namespace ravine::formula
