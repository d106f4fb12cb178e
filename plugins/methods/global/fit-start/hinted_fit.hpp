// A fit as its model's hints show it, in the variables of the stage's problem.
#pragma once

#include <ravine/fit_hints.h>

#include <ravine/stage.hpp>
#include <vector>

namespace ravine {

/// A mark for each variable.
using Marks = std::vector<bool>;

class HintedFit {
 public:
  HintedFit(Stage& stage, const ravine_fit_hints& hints, const ravine_fit_statistics& statistics);

  const Problem& problem() const { return problem_; }
  const ravine_fit_parameter& parameter(std::size_t i) const {
    return hints_.parameters[problem_.origin_index(i)];
  }
  /// The variables that shape each term.
  const std::vector<Marks>& terms() const { return terms_; }
  bool has_loss() const { return (statistics_.flags & RAVINE_FIT_LOSS) != 0; }
  /// Whether an objective of `evaluate` leaves nothing that a search could gain.
  bool is_exact(double objective) const;
  /// Whether a point of `evaluate` explains the data, and leaves only noise.
  bool is_convincing(Point point) const;

  /// `x` with new values, inside the bounds, for the variables that are not kept.
  Vector draw(Vector x, Marks kept);
  /// With the residual Jacobian. For a large table, these are of a sample of its rows.
  Point evaluate(Vector x, bool with_loss);

  /// Whether the search has used up its arithmetic, or its half of the budget.
  bool is_spent() const;
  void publish() const;

 private:
  /// The objective's share of what a constant leaves. NaN if that is not known.
  double unexplained(double objective) const;
  Vector draw_freely(const Vector& x, const Marks& kept, std::uint64_t seed) const;
  double within_bounds(std::size_t i, double drawn);

  Stage& stage_;
  const Problem& problem_;
  const ravine_fit_hints& hints_;
  const ravine_fit_statistics& statistics_;
  std::vector<Marks> terms_;
  std::int64_t reserve_;
  double evaluation_work_;
  double draw_work_;
  std::size_t draws_ = 0;
  std::size_t evaluations_ = 0;
  std::size_t sample_evaluations_ = 0;
};

}  // namespace ravine
