// The two sides of a response's formula, for the host's reports: the extensions of <ravine/fit.h>.
#pragma once

#include <ravine/fit.h>

#include <string>
#include <vector>

#include "engine/row_evaluator.hpp"

namespace ravine::formula {

class FitSides {
 public:
  /// `graph` and `fit` must outlive it.
  FitSides(const Graph& graph, const Fit& fit, std::size_t n);
  FitSides(const FitSides&) = delete;

  ravine_fit_response response() const { return {title_.c_str(), fit_.first, &rows_, &sides_}; }

 private:
  /// `problem` is that of a response, or the model's own if it has only one.
  static const FitSides& of(const ravine_problem* problem);
  void observe(const double* x, double* observed) const;
  void predict(const double* x, std::size_t rows, const double* const* predictors,
               double* fitted) const;

  const Graph& graph_;
  const Fit& fit_;
  std::size_t n_;
  std::string title_;
  std::vector<std::size_t> predictor_columns_;
  std::vector<const char*> predictor_names_;
  std::vector<const double*> predictors_;
  ravine_problem rows_{};
  ravine_fit sides_{};
};

}  // namespace ravine::formula
