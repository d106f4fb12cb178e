// Several criteria, and problems whose one objective is a fold of them.
#pragma once

#include <functional>
#include <optional>
#include <ravine/stage.hpp>
#include <string>
#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// factor · (value - origin), for the value of one of a problem's first outputs.
struct Score {
  double factor = 1;
  double origin = 0;

  double of(double value) const { return factor * (value - origin); }
};

/// The weight of a criterion that only settles ties between points that are equal in the others.
inline constexpr double tie_break = 1e-5;

/// Gives the objective for a point's outputs, and sets its slope in each. The slopes come zeroed.
/// NaN where it has no value.
using Fold = std::function<double(View outputs, std::span<double> slopes)>;

Fold sum_of(std::vector<Score> scores);
Fold largest_of(std::vector<Score> scores);
/// Criterion `k` alone.
Fold only(std::size_t k, Score score);

/// The constraint score <= 0 on output `k`.
struct Limit {
  std::size_t k = 0;
  Score score;
};

/// `problem`, to which it refers, with the fold as its objective and the limits after its own
/// constraints. The outputs stay. `flags` are added to those that it inherits.
Model folded(const Problem& problem, Fold fold, std::vector<Limit> limits = {},
             std::uint32_t flags = 0);

/// The same, in full.
struct Folding {
  Fold fold;
  std::vector<Limit> limits{};
  std::uint32_t flags = 0;
  Vector held{};  ///< See `hold`.
  /// If set, it is asked in place of the problem.
  std::function<std::vector<Point>(std::vector<Vector> xs, Want want)> source{};
};
Model folded(const Problem& problem, Folding folding);

/// Fixes each of the first variables at its entry of `held`, unless that is NaN.
void hold(Shape& shape, View held);
/// The entries of `x` that are integers or catalogue values, and NaN for the others.
Vector discrete_part(const Problem& problem, Vector x);

/// The sum of the criteria, with the weights and scales that the run file declares.
Fold declared_sum(const std::vector<Criterion>& criteria);

/// Makes the run's result be about `model`, and evaluates the start, so that there is a result.
Problem restate_now(const Stage& stage, const Model& model);

/// Restates `model`, and runs the stage's `pipeline` and the final check.
Ending solve_restated(const Stage& stage, const Model& model);

/// The stage's candidates, without values that belong to another objective.
std::vector<Candidate> bare_starts(const Stage& stage);

/// Each criterion optimised alone, and what that shows of the range of sensible values.
struct Payoff {
  /// Check `failure` before using the rest. Each of the searches, of which there are two for a
  /// criterion, may cost up to `limit`; 0 is no limit.
  Payoff(Stage& stage, Pipeline pipeline, std::int64_t limit = 0);

  std::optional<Ending> failure;
  std::vector<Point> anchors;  ///< The best point for each criterion.
  /// 0 at a criterion's best value, and 1 at its worst among the anchors.
  std::vector<Score> shortfalls;
};

/// Sets `scores` as the stage's option `normalize` asks, and publishes the `scales`. `pipeline`
/// finds the ranges; an ending is returned if it cannot.
std::optional<Ending> normalize(Stage& stage, Pipeline pipeline, std::vector<Score>& scores);

}  // namespace ravine
