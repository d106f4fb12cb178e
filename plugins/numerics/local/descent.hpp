// What the descent methods share: bounds, stopping tests, and the loop round a line search.
//
// A variable is *held* while it lies on a bound that the gradient presses it against. The others
// are free, and a method works in their space alone.
#pragma once

#include <optional>
#include <ravine/stage.hpp>

#include "numerics/linalg/algebra.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {

/// The current point of a descent, with its gradient. It reads the stage's options `tolerance`,
/// `step_tolerance` and `iterations`.
class Descent {
 public:
  /// Evaluates the start.
  explicit Descent(Stage& stage);

  const Problem& problem() const { return problem_; }
  const Point& point() const { return point_; }
  /// The gradient, with zeros for the held variables.
  const Vector& gradient() const { return gradient_; }
  bool is_held(std::size_t i) const { return held_[i]; }
  const std::vector<bool>& held() const { return held_; }
  /// The square of each variable's magnitude: the diagonal metric in which all weigh alike.
  Vector metric() const;
  /// The steepest way down in that metric.
  Vector scaled_antigradient() const;
  /// The way down in those variables alone whose magnitude is tiny. It may be so only because they
  /// started near zero, and then that metric hides them.
  Vector tiny_antigradient() const;
  /// The Hessian, with the held variables cut loose from the others. Nothing if it fails.
  std::optional<Matrix> hessian() const;
  /// Whether differences are central by now.
  bool is_precise() const { return precise_; }

  /// Call before each iteration: the reason to stop, if there is one.
  std::optional<Ending> finished();
  /// Also holds each variable that `direction` would take out through its bound. False if none.
  bool hold_blocked(View direction);
  /// Goes to `next`, adding its gradient. False, with nothing changed, if it has none.
  bool move_to(Point next);
  /// Whether a step to `x` is within `step_tolerance`.
  bool is_negligible(View x) const;
  /// Changes from forward to central differences. False if there is nothing to change.
  bool sharpen();
  /// How to end when no step makes progress: as converged only if the gradient is small.
  Ending exhausted() const;

 private:
  Want want() const { return precise_ ? Want::gradient | Want::precise : Want::gradient; }
  bool is_blocked(std::size_t i, double rate) const;
  void project_gradient();
  /// The most that the objective would change, to first order, over one variable's magnitude.
  double steepness() const;

  const Problem& problem_;
  double tolerance_;
  double step_tolerance_;
  IterationLimit iterations_;
  bool precise_ = false;
  Point point_;
  Vector gradient_;
  std::vector<bool> held_;
  mutable std::optional<Point> with_hessian_;  ///< The point again, once its Hessian is asked for.
  double first_steepness_ = 0;
};

/// What sets one line-search method apart from another.
class DirectionRule {
 public:
  struct Direction {
    Vector along;             ///< Zero for the held variables.
    bool has_length = false;  ///< Whether t = 1 is the step to try first, as in Newton's method.
  };

  virtual ~DirectionRule() = default;
  /// May be asked again at the same point, with more variables held.
  virtual Direction direction(const Descent& descent) = 0;
  /// Told of each step, and of the change that it made in the gradient of the free variables.
  virtual void learn(View /*step*/, View /*gradient_change*/) {}
  /// Forgets what it has learnt. False if the next direction would be the same even so.
  virtual bool restart() { return false; }
  /// Its own column of the iteration table, beside the step and the gradient's norm.
  virtual std::optional<Quantity> quantity() const { return std::nullopt; }
};

/// Searches along the rule's directions until a stopping test is met.
Ending descend(Stage& stage, DirectionRule& rule);

}  // namespace ravine
