// What a fit's formula and table say of where its parameters lie: the extension of
// <ravine/fit_hints.h>.
#pragma once

#include <ravine/fit_hints.h>

#include <deque>
#include <ravine/setup.hpp>
#include <vector>

#include "fitting/draw.hpp"
#include "fitting/linearity.hpp"

namespace ravine::formula {

/// What the run file says under `variables` of this one, or of its vector.
Node declaration_of(const Variable& variable, const Setup& setup);

class Hints {
 public:
  /// Whether a draw is quick enough, for a formula with so many vertices and parameters.
  static bool are_affordable(std::size_t vertices, std::size_t n);

  /// `graph` and the fits must outlive it.
  Hints(const Graph& graph, const std::vector<const Fit*>& fits, const Linearity& linearity,
        const Setup& setup);
  Hints(const Hints&) = delete;

  const ravine_fit_hints& description() const { return description_; }
  /// Gives a typical size to each variable whose start does not show one.
  void guess_scales(std::vector<Variable>& variables) const;

 private:
  void read_starts(const Setup& setup);
  void find_terms(const Linearity& linearity);
  void take_sample(const Graph& graph, const std::vector<const Fit*>& fits);
  void sample(const double* x, bool with_loss, double* residuals, double* jacobian) const;

  std::size_t n_;
  Outline outline_;
  Priors priors_;
  std::vector<bool> has_scale_;
  std::vector<ravine_fit_parameter> parameters_;
  std::vector<std::uint8_t> terms_;
  std::deque<RowEvaluator> with_loss_;
  std::deque<RowEvaluator> without_loss_;
  ravine_fit_hints description_{};
};

}  // namespace ravine::formula
