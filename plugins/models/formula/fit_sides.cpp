#include "fit_sides.hpp"

#include <algorithm>

namespace ravine::formula {
namespace {

/// In rising order.
std::vector<std::size_t> inputs_of(const Graph& graph, Term term) {
  const std::vector<bool> needed = graph.needed_for({&term, 1});
  std::vector<std::size_t> inputs;
  for (std::size_t id = 0; id < needed.size(); ++id) {
    if (needed[id] && graph[id].op == Op::input) inputs.push_back(graph[id].a);
  }
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

}  // namespace

FitSides::FitSides(const Graph& graph, const Fit& fit, std::size_t n)
    : graph_(graph), fit_(fit), n_(n), observed_(fit.left), fitted_(fit.right) {
  const auto has_variables = [&](Term side) {
    const std::vector<std::size_t> inputs = inputs_of(graph, side);
    return !inputs.empty() && inputs[0] < n;
  };
  if (has_variables(observed_) && !has_variables(fitted_)) std::swap(observed_, fitted_);
  if (!observed_.known() && graph[observed_.id].op == Op::input && graph[observed_.id].a >= n)
    observed_name_ = fit.names[graph[observed_.id].a - n].c_str();
  for (const std::size_t input : inputs_of(graph, fitted_)) {
    if (input < n) continue;
    predictor_columns_.push_back(input - n);
    predictor_names_.push_back(fit.names[input - n].c_str());
    predictors_.push_back(fit.columns[input - n].data());
  }
}

ravine_fit FitSides::description() const {
  return {observed_name_, predictors_.size(), predictor_names_.data(), predictors_.data(), nullptr,
          nullptr};
}

void FitSides::observe(const double* x, double* observed) const {
  const Vector values = tabulate(graph_, observed_, Vector(x, x + n_), fit_);
  std::copy(values.begin(), values.end(), observed);
}

void FitSides::predict(const double* x, std::size_t rows, const double* const* predictors,
                       double* fitted) const {
  Fit table;
  table.columns.assign(fit_.columns.size(), Vector(rows));
  table.lines.resize(rows);
  for (std::size_t k = 0; k < predictor_columns_.size(); ++k)
    std::copy_n(predictors[k], rows, table.columns[predictor_columns_[k]].begin());
  const Vector values = tabulate(graph_, fitted_, Vector(x, x + n_), table);
  std::copy(values.begin(), values.end(), fitted);
}

}  // namespace ravine::formula
