// The goal `fit`: the rows of all its responses, and the extensions that tell of them.
#pragma once

#include <ravine/fit.h>
#include <ravine/fit_hints.h>

#include <deque>
#include <memory>
#include <ravine/setup.hpp>
#include <string_view>
#include <vector>

#include "engine/row_evaluator.hpp"
#include "fitting/fit_sides.hpp"

namespace ravine::formula {

class Hints;

/// Each formula of each table is a response. Their residuals follow one another.
struct FitSet {
  std::vector<Fit> responses;
  ravine_fit_statistics statistics{};

  std::size_t rows() const {
    return responses.empty() ? 0 : responses.back().first + responses.back().lines.size();
  }
};

class Fits {
 public:
  /// `graph` must outlive it.
  Fits(const Graph& graph, FitSet set, const Setup& setup);
  Fits(const Fits&) = delete;
  ~Fits();

  /// False if the second derivatives' program would be too long.
  bool has_hessian() const;
  /// Sets the objective, the residuals and their derivatives, and adds the objective's share to
  /// the Hessian. Any thread may call it.
  void evaluate(const Call& call) const;
  /// Null for one that a fit does not offer.
  const void* extension(std::string_view name, std::uint32_t revision) const;
  /// Gives a typical size to each variable whose start does not show one.
  void guess_scales(std::vector<Variable>& variables) const;

 private:
  std::deque<RowEvaluator> rows_;
  std::deque<FitSides> sides_;
  std::vector<ravine_fit_response> responses_;
  ravine_fit_responses response_list_{};
  ravine_fit_statistics statistics_;
  std::unique_ptr<const Hints> hints_;  ///< Null for a formula that is too large, or has a model.
};

}  // namespace ravine::formula
