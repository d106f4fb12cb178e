// The point under examination, and the one way of trying its neighbours.
//
// Steps and derivatives are scaled: each variable is measured in units of its magnitude. Gains are
// held only against other values of the objective. So nothing depends on the problem's units.
#pragma once

#include <memory>
#include <optional>
#include <ravine/stage.hpp>
#include <vector>

#include "interior_point.hpp"
#include "numerics/linalg/algebra.hpp"
#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::verdict {

/// Beyond this many variables, sparse algebra is used wherever the problem is sparse.
inline constexpr std::size_t most_dense_variables = 60;

/// A variable below this share of its scale is either a zero, nearly reached, or small by nature.
inline constexpr double small_share = 1e-3;

/// Of one trial, to bring it back to the constraints.
inline constexpr int most_corrections = 8;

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
  /// Brings `point`, which is feasible, exactly onto the constraints that it breaks within the
  /// tolerance, and evaluates the first derivatives there.
  ExaminedPoint(Stage& stage, Point point);
  ExaminedPoint(const ExaminedPoint&) = delete;
  ExaminedPoint& operator=(const ExaminedPoint&) = delete;

  const Problem& problem() const { return problem_; }
  Random& random() { return stage_.random(); }
  std::size_t size() const { return magnitudes_.size(); }
  const Point& point() const { return point_; }
  const Vector& magnitudes() const { return magnitudes_; }
  /// The variables that are by nature far smaller than their `scale`. The host's difference steps
  /// are too long for them.
  const std::vector<std::size_t>& small_variables() const { return small_variables_; }
  /// How far to look before ground that stays level is taken to be level for good.
  double horizon() const { return horizon_; }

  // Derivatives. They are zero in the discrete variables. Where the examined point has none, as at
  // the tip of a cone, they are a close neighbour's, and zero if that has none either.

  bool is_differentiable() const { return differentiable_; }
  /// The share of a magnitude over which they were differenced; 0 if they are exact.
  double difference_step() const;
  const Vector& gradient() const { return gradient_; }
  /// The constraints' gradients at length 1, and the lengths that they had.
  const SparseMatrix& normals() const { return normals_; }
  double steepness(std::size_t j) const { return steepness_[j]; }
  Vector unit_normal(std::size_t j) const;
  /// Not scaled. Empty if it is too large to be worth having.
  const Matrix& residual_jacobian() const { return residual_jacobian_; }
  /// What to ask of a neighbour for `slopes_at`.
  static constexpr Want slopes_wanted = Want::gradient | Want::packed_constraint_jacobian;
  /// The scaled gradient of `objective_weight` f + Σ multipliers c at such a neighbour.
  Vector slopes_at(const Point& point, double objective_weight, View multipliers) const;
  /// Whether the constraints are too many for dense algebra, and sparse enough to do without it.
  bool has_sparse_constraints() const;
  /// The system for projections onto the constraints. It is made at the first call.
  KktSystem& projector() const;

  // Which gains matter (significance.cpp).

  /// The error of a difference of two values of the objective.
  double noise() const { return noise_; }
  /// The gain that the examined point may leave, as a share of its objective.
  double tolerance() const { return tolerance_; }
  /// Whether the examined point passes although this much is left to gain.
  bool tolerates(double gain);
  /// Whether a gain is too small even to be worth taking.
  bool is_negligible(double gain);
  /// Whether the way down lies mainly in variables that are near zero. Their scales may be far too
  /// large, and then a step that looks short is not.
  bool moves_zeros() const;
  /// The most that the objective is known to bend over a step of length 1, in any direction.
  double variation() const { return variation_; }
  void note_variation(double variation) { variation_ = std::max(variation_, variation); }
  /// How much it changes over such a step along the way down. That may cost two evaluations.
  double variation_ahead();
  /// Tells of the Newton step, and of how much the model bends over a step of length 1 along it.
  void note_heading(const Vector& step, double bend);

  // Steps.

  /// `from` + t `direction`, inside the bounds.
  Vector displaced(View from, View direction, double t) const;
  Vector displaced(View direction, double t) const { return displaced(point_.x, direction, t); }
  Vector step_between(View from, View to) const;
  double distance(View x) const { return norm(step_between(point_.x, x)); }
  /// Scales a gradient.
  Vector scaled(View slopes) const;
  /// Of length 1, in the continuous variables.
  Vector random_direction();

  // Trials (restoration.cpp).

  /// The value that constraint j may take. It is 0 unless the examined point could not be brought
  /// onto it; such a point is compared with neighbours that break it as much.
  double level(std::size_t j) const { return levels_[j]; }
  /// The constraints that a step of `reach` radii from `from` could meet.
  Polyhedron polyhedron(const Point& from, const Hold& hold, double radius, double reach) const;
  /// The same for the sparse solver, from the examined point, with the gradient over `slope`.
  SparseProgram sparse_program(double radius, double slope) const;
  /// Evaluates `x`, and brings it back to the constraints if it might then be a gain.
  Trial attempt(Vector x, Hold hold = {});
  /// Evaluates points for a model, as one batch. One that is better is remembered.
  std::vector<Point> sample(std::vector<Vector> xs, Want want = Want::values);
  Point sample(Vector x, Want want = Want::values);
  /// Remembers a point that is better, and breaks no constraint further.
  void consider(const Point& point);
  /// The best trial so far; at first the examined point itself.
  const Trial& best() const { return best_; }
  /// The best trial, on its constraints as exactly as the derivatives can bring it.
  Point answer() { return best_.gain > 0 ? restored(best_.point) : point_; }
  /// The variable that differs most between the examined point and that trial.
  std::size_t most_moved() const;
  /// Whether a point nearby had no value.
  bool met_failure() const { return met_failure_; }

 private:
  void choose_magnitudes();
  void find_small_variables();
  void differentiate();
  void read_normals(const Point& known);
  void estimate_noise();

  // settling.cpp
  void settle_on_constraints();
  void settle_by_newton_steps();
  void move_to(Point point);
  Point restored(Point point);
  bool is_fair_price(const Point& from, const Point& to);

  /// Σ|xᵢ ∂f/∂xᵢ|: the size of the terms that the objective is a sum of.
  double objective_terms() const;
  bool is_under_floor(double gain, double objective_share, double gain_share);
  Vector way_down();
  void measure_variation_along(Vector direction);

  /// How far constraint j is from where it should be; 0 if rounding explains that.
  double deviation(const Point& point, const Hold& hold, std::size_t j) const;
  double largest_deviation(const Point& point, const Hold& hold) const;
  /// The shortest step back to the constraints. It may add to `hold` those that it runs into.
  std::optional<Vector> correction(const Point& point, Hold& hold, double radius) const;
  Vector sparse_correction(const Point& point, Hold& hold) const;
  bool counts_as_feasible(const Point& point) const;
  bool improves_on_best(const Point& point, double gain) const;
  void note_failure(const Point& point);
  Trial remember(Trial trial);

  Stage& stage_;
  const Problem& problem_;
  Point point_;
  Vector magnitudes_;
  std::vector<std::size_t> small_variables_;
  double horizon_ = 0;

  bool differentiable_ = true;
  Vector gradient_;
  Pattern jacobian_pattern_;  ///< The problem's. That of `normals_` leaves out the zeros.
  SparseMatrix normals_;
  Vector steepness_;
  Vector levels_;
  Matrix residual_jacobian_;
  mutable std::unique_ptr<KktSystem> projector_;

  double tolerance_;
  double noise_ = 0;
  double variation_ = 0;
  Vector heading_;
  double bend_ahead_ = 0;
  Vector measured_direction_;  ///< Of `variation_ahead_`. Empty until that is measured.
  double variation_ahead_ = infinity;

  bool met_failure_ = false;
  Trial best_;
};

/// `v` at length 1, or as it is if it is zero.
Vector unit(Vector v);
Vector axis(std::size_t n, std::size_t i);
/// A name as a message has it.
inline std::string quoted(std::string_view name) { return '`' + std::string(name) + '`'; }

}  // namespace ravine::verdict
