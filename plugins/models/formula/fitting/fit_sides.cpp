#include "fitting/fit_sides.hpp"

#include <algorithm>

#include "fitting/guarded.hpp"

namespace ravine::formula {

FitSides::FitSides(const Graph& graph, const Fit& fit, std::size_t n)
    : graph_(graph),
      fit_(fit),
      n_(n),
      title_(fit.file.empty() ? fit.formula : fit.file + ": " + fit.formula) {
  for (const std::size_t input : inputs_of(graph, {&fit.fitted, 1})) {
    if (input < n) continue;
    predictor_columns_.push_back(input - n);
    predictor_names_.push_back(fit.names[input - n].c_str());
    predictors_.push_back(fit.columns[input - n].data());
  }
  rows_.size = sizeof rows_;
  rows_.self = this;
  rows_.variable_count = n;
  rows_.residual_count = fit.lines.size();

  const Term observed = fit.observed;
  const bool is_column =
      !observed.known() && graph[observed.id].op == Op::input && graph[observed.id].a >= n;
  sides_ = {is_column ? fit.names[graph[observed.id].a - n].c_str() : "observed",
            predictors_.size(),
            predictor_names_.data(),
            predictors_.data(),
            [](const ravine_problem* problem, const double* x, double* values) {
              return guarded([&] { of(problem).observe(x, values); });
            },
            [](const ravine_problem* problem, const double* x, std::size_t rows,
               const double* const* predictors, double* fitted) {
              return guarded([&] { of(problem).predict(x, rows, predictors, fitted); });
            }};
}

const FitSides& FitSides::of(const ravine_problem* problem) {
  if (problem->extension != nullptr) {
    const void* all =
        problem->extension(problem, RAVINE_FIT_RESPONSES, RAVINE_FIT_RESPONSES_REVISION);
    problem = static_cast<const ravine_fit_responses*>(all)->responses[0].rows;
  }
  return *static_cast<const FitSides*>(problem->self);
}

void FitSides::observe(const double* x, double* observed) const {
  const Vector values = tabulate(graph_, fit_.observed, Vector(x, x + n_), fit_);
  std::copy(values.begin(), values.end(), observed);
}

void FitSides::predict(const double* x, std::size_t rows, const double* const* predictors,
                       double* fitted) const {
  Fit table;
  table.columns.assign(fit_.columns.size(), Vector(rows));
  table.lines.resize(rows);
  for (std::size_t k = 0; k < predictor_columns_.size(); ++k)
    std::copy_n(predictors[k], rows, table.columns[predictor_columns_[k]].begin());
  const Vector values = tabulate(graph_, fit_.fitted, Vector(x, x + n_), table);
  std::copy(values.begin(), values.end(), fitted);
}

}  // namespace ravine::formula
