// The two sides of a fit's formula, for the host's reports: the extension of <ravine/fit.h>.
#pragma once

#include <ravine/fit.h>

#include <vector>

#include "engine/row_evaluator.hpp"

namespace ravine::formula {

class FitSides {
 public:
  /// `graph` and `fit` must outlive it.
  FitSides(const Graph& graph, const Fit& fit, std::size_t n);
  FitSides(const FitSides&) = delete;

  /// All of the extension but its functions.
  ravine_fit description() const;
  void observe(const double* x, double* observed) const;
  void predict(const double* x, std::size_t rows, const double* const* predictors,
               double* fitted) const;

 private:
  const Graph& graph_;
  const Fit& fit_;
  std::size_t n_;
  Term observed_;
  Term fitted_;
  const char* observed_name_ = "observed";
  std::vector<std::size_t> predictor_columns_;
  std::vector<const char*> predictor_names_;
  std::vector<const double*> predictors_;
};

}  // namespace ravine::formula
