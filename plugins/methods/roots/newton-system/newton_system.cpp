// Damped Newton for the equations r(x) = 0, with Jacobian J.
//
// The step d solves J d = -r, in the sense of least squares if J is singular or not square. The
// damping t is halved from 1 until x + t d lowers |r|² by a part of what the linear model promises.
//
// Departures: where J is nearly singular, d is useless at any length. So once t is small, the step
// is bent towards steepest descent in its place, as by Levenberg. A variable that is pressed
// against a bound is held there.
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/equations.hpp"
#include "numerics/scaling/steps.hpp"
#include "sparse_model.hpp"

namespace ravine {
namespace {

/// The linear model of the residuals, with each variable in units of its magnitude.
class DenseLinearModel {
 public:
  static constexpr Want derivatives = Want::residual_jacobian;

  explicit DenseLinearModel(const Problem& problem) : problem_(problem), units_(problem.size()) {}

  void rebuild(const Point& point) {
    point_ = point;
    factors_ = {};
    const Vector downhill = -transposed_times(point.residual_jacobian, point.residuals);
    jacobian_ = point.residual_jacobian;
    for (std::size_t i = 0; i < units_.size(); ++i) {
      units_[i] = unit_unless_held(problem_, point.x, i, downhill[i]);
      for (std::size_t j = 0; j < jacobian_.rows(); ++j) jacobian_(j, i) *= units_[i];
    }
  }

  Vector newton_step() const { return unscaled(least_squares(jacobian_, -point_.residuals)); }

  /// Minimises |J d + r|² + (bend · |J|)² |d|².
  Vector bent_step(double bend) {
    if (factors_.values.empty()) factors_ = singular_values(jacobian_);
    const double weight = bend * factors_.values[0];
    Vector step(units_.size());
    for (std::size_t k = 0; k < factors_.values.size() && factors_.values[k] > 0; ++k) {
      const double value = factors_.values[k];
      const double along = dot(factors_.left.row(k), point_.residuals);
      add_scaled(step, -along / (value + weight * (weight / value)), factors_.right.row(k));
    }
    return unscaled(std::move(step));
  }

  /// The fall of |r|² that it predicts for a move to `x`.
  double predicted_reduction(const Vector& x) const {
    const Vector change = point_.residual_jacobian * (x - point_.x);
    return -dot(change, change + 2.0 * point_.residuals);
  }

 private:
  Vector unscaled(Vector step) const {
    for (std::size_t i = 0; i < step.size(); ++i) step[i] *= units_[i];
    return step;
  }

  const Problem& problem_;
  Vector units_;
  Point point_;
  Matrix jacobian_;
  SingularValues factors_;
};

struct Move {
  Point to;
  double damping = 0;
  double bend = 0;
};

template <class LinearModel>
std::optional<Move> advance(const Problem& problem, const Point& from, LinearModel& model,
                            const Vector& newton) {
  constexpr int halvings = 6;
  constexpr int bends = 17;
  const auto accepted = [&](const Vector& step, double share) -> std::optional<Point> {
    Vector x = problem.clamp(from.x + step);
    const double predicted_reduction = model.predicted_reduction(x);
    if (!(predicted_reduction > resolution(problem, from.objective))) return std::nullopt;
    Point trial = problem.evaluate(std::move(x));
    if (from.objective - trial.objective >= share * predicted_reduction) return trial;
    return std::nullopt;
  };

  double damping = std::min(1.0, 100 / relative_length(problem, from.x, newton));
  for (int halving = 0; halving <= halvings; ++halving, damping /= 2) {
    if (auto trial = accepted(damping * newton, 1e-4)) return Move{std::move(*trial), damping, 0};
    if (is_root(problem, from)) return std::nullopt;  // Only rounding is left.
  }
  double bend = 1e-6;
  for (int attempt = 0; attempt < bends; ++attempt, bend *= 4) {
    if (auto trial = accepted(model.bent_step(bend), 0.1)) return Move{std::move(*trial), 0, bend};
  }
  return std::nullopt;
}

template <class LinearModel>
Ending iterate(Stage& stage, LinearModel model) {
  constexpr int most_idle = 20;  // Steps in a row that each gain less than a thousandth.
  const Problem& problem = stage.problem();
  Point point = stage.start();
  IterationLimit limit(stage);
  AsymptoteWatch asymptote;

  for (int idle = 0; point.objective > 0;) {
    if (!limit.allows_another()) return limit.ending();
    std::optional<Move> move;
    const Point linear = problem.evaluate(point.x, LinearModel::derivatives);
    if (!linear.failed && idle < most_idle) {
      model.rebuild(linear);
      move = advance(problem, linear, model, model.newton_step());
    }
    // A look along every axis takes n² numbers, which is too dear for a large problem.
    if (!move && !is_root(problem, point) && !problem.is_sparse()) {
      if (auto lower = look_around(problem, point)) move = Move{std::move(*lower)};
    }
    if (!move) break;

    const Vector step = move->to.x - point.x;
    idle = move->to.objective > 0.999 * point.objective ? idle + 1 : 0;
    point = std::move(move->to);
    stage.report(point, {{"residual", max_norm(point.residuals)},
                         {"step", norm(step)},
                         {"damping", move->damping},
                         {"bend", move->bend}});
    if (has_arrived(stage, point, step)) break;
    if (asymptote.sees_one(problem, point, norm(step))) return AsymptoteWatch::ending();
  }
  return end_at(problem, point, "the residuals no longer fall, and are not zero");
}

Ending newton_system(Stage& stage) {
  const Problem& problem = stage.problem();
  if (problem.is_sparse() && problem.structure().residual_jacobian) {
    return iterate(stage, SparseLinearModel(problem));
  }
  require_dense_matrices(stage, 6);
  return iterate(stage, DenseLinearModel(problem));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("newton-system", ravine::newton_system)
