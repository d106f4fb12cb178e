// The point under examination, and the one way of trying its neighbours.
//
// Steps and derivatives are scaled: each variable is measured in units of its magnitude.
#pragma once

#include <optional>
#include <ravine/stage.hpp>
#include <vector>

#include "numerics/linalg/algebra.hpp"
#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::verdict {

/// A neighbour of the examined point.
struct Trial {
  Point point;
  /// How much lower it is, not counting what it owes to breaking a constraint further than the
  /// examined point does. Minus infinity if it failed, or cannot be brought back to the
  /// constraints.
  double gain = -infinity;

  bool usable() const { return gain > -infinity; }
};

/// The constraints and bounds that a trial must stay on. Empty for none.
struct Hold {
  Vector targets{};  ///< A value for each constraint; NaN for one that is not held.
  std::vector<bool> variables{};
};

/// The linearised constraints near a point, as a program whose steps are in units of `radius`.
struct Polyhedron {
  QuadraticProgram program;
  std::vector<std::size_t> rows;  ///< The constraint behind each of its normals.
};

class ExaminedPoint {
 public:
  /// Evaluates the first derivatives at `point`, which is feasible.
  ExaminedPoint(Stage& stage, Point point);

  const Problem& problem() const { return problem_; }
  Random& random() { return stage_.random(); }
  std::size_t size() const { return magnitudes_.size(); }
  const Point& point() const { return point_; }
  const Vector& magnitudes() const { return magnitudes_; }
  /// Whether the host's difference steps are too long for some variable.
  bool has_small_variables() const { return has_small_variables_; }
  /// How far to look before ground that stays level is taken to be level for good.
  double horizon() const { return horizon_; }
  /// Zero in the discrete variables. Where the examined point has no derivatives, as at the tip of
  /// a cone, these are a close neighbour's, and zero if that has none either.
  const Vector& gradient() const { return gradient_; }
  const Matrix& normals() const { return normals_; }
  bool is_differentiable() const { return differentiable_; }
  /// Not scaled. Empty if it is too large to be worth having.
  const Matrix& residual_jacobian() const { return residual_jacobian_; }
  /// The value that constraint j may take. A point that uses the feasibility tolerance is compared
  /// with neighbours that use as much of it.
  double level(std::size_t j) const;

  /// The error of a difference of two values of the objective.
  double noise() const { return noise_; }
  /// Whether the examined point passes although this much is left to gain.
  bool tolerates(double gain);
  /// Whether a gain is too small even to be worth taking.
  bool is_negligible(double gain);
  /// How much the objective changes over a step of length 1. It may cost two evaluations.
  double variation();
  void note_variation(double variation) { variation_ = std::max(variation_, variation); }

  /// `from` + t `direction`, inside the bounds.
  Vector displaced(View from, View direction, double t) const;
  Vector displaced(View direction, double t) const { return displaced(point_.x, direction, t); }
  Vector step_between(View from, View to) const;
  double distance(View x) const { return norm(step_between(point_.x, x)); }
  /// Scales a gradient.
  Vector scaled(View slopes) const;
  /// Of length 1, in the continuous variables.
  Vector random_direction();

  /// The constraints that a step of `reach` radii from `from` could meet.
  Polyhedron polyhedron(const Point& from, const Hold& hold, double radius, double reach) const;
  /// Evaluates `x`, and brings it back to the constraints if it might then be a gain.
  Trial attempt(Vector x, const Hold& hold = {});
  /// Evaluates points for a model, as one batch. One that is better is remembered.
  std::vector<Point> sample(std::vector<Vector> xs, Want want = Want::values);
  Point sample(Vector x, Want want = Want::values);
  /// The best trial so far; at first the examined point itself.
  const Trial& best() const { return best_; }
  bool met_failure() const { return met_failure_; }

 private:
  /// How far constraint j is from where it should be; 0 if rounding explains that.
  double deviation(const Point& point, const Hold& hold, std::size_t j) const;
  double largest_deviation(const Point& point, const Hold& hold) const;
  std::optional<Vector> correction(const Point& point, const Hold& hold, double radius) const;
  bool counts_as_feasible(const Point& point) const;
  void choose_magnitudes();
  void shrink_magnitudes();
  void differentiate();
  bool is_under_floor(double gain, double share);
  Trial remember(Trial trial);

  Stage& stage_;
  const Problem& problem_;
  Point point_;
  Vector magnitudes_;
  double horizon_ = 1;
  Vector gradient_;
  Matrix normals_;
  Vector normal_lengths_;
  Matrix residual_jacobian_;
  double tolerance_;
  double noise_ = 0;
  double variation_ = 0;
  bool variation_measured_ = false;
  bool has_small_variables_ = false;
  bool differentiable_ = true;
  bool met_failure_ = false;
  Trial best_;
};

/// `v` at length 1, or as it is if it is zero.
Vector unit(Vector v);
Vector axis(std::size_t n, std::size_t i);

}  // namespace ravine::verdict
