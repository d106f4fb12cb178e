// Powell's conjugate directions. A cycle minimises along each of n directions in turn. Its whole
// displacement joins two minima over parallel subspaces, so on a quadratic it is conjugate to the
// displacements before it. It replaces one of the directions, and is searched at once. After n
// cycles all are conjugate, and the quadratic is minimised.
//
// The direction to go is the one, not yet conjugate, along which the cycle moved farthest: that
// keeps the volume spanned by the unit directions largest. When all are conjugate, or if they would
// lose rank all the same, they are renewed as the principal axes of the quadratic that they imply
// (Brent). Only a cycle along the coordinate axes may end the search, as others can jam at a bound.
#include <ravine/plugin.hpp>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/direction_set.hpp"

namespace ravine {
namespace {

struct Direction {
  Vector unit;  ///< Of length 1, measured in the variables' first steps.
  double step = 1;
  double moved = 0;  ///< In the last cycle.
  double width = 0;  ///< 1 / √curvature, from its last search that moved.
};

class DirectionSet {
 public:
  DirectionSet(const Stage& stage, Vector units) : stage_(stage), units_(std::move(units)) {
    reset_to_axes(1);
  }

  bool is_axes() const { return is_axes_; }
  double volume() const { return std::exp(log_volume_); }

  void reset_to_axes(double step) {
    directions_.assign(units_.size(), {Vector(units_.size()), step});
    for (std::size_t i = 0; i < units_.size(); ++i) directions_[i].unit[i] = 1;
    conjugate_ = 0;
    log_volume_ = 0;
    is_axes_ = true;
  }

  void search_each(Point& point) {
    for (Direction& direction : directions_) search(point, direction);
  }

  /// Takes in the displacement of the last cycle, and searches along it.
  void add_displacement(Point& point) {
    Vector displacement(units_.size());
    for (const Direction& d : directions_) add_scaled(displacement, d.moved, d.unit);
    const double length = norm(displacement);
    if (length == 0) return;
    Direction fresh{displacement / length, length};
    search(point, fresh);

    const auto leaving = farthest_moved();
    const double pivot = std::abs(leaving->moved) / length;
    const bool keeps_rank = pivot > 1e-8;
    if (keeps_rank) {
      log_volume_ += std::log(pivot);
      directions_.erase(leaving);
      directions_.push_back(std::move(fresh));
      ++conjugate_;
    }
    is_axes_ = false;
    if (!keeps_rank || conjugate_ == directions_.size()) {
      turn_to_principal_axes();
      // From a minimum along it, the next displacement is conjugate to the last direction.
      search(point, directions_.back());
    }
  }

 private:
  void search(Point& point, Direction& direction) const {
    Vector along = direction.unit;
    for (std::size_t i = 0; i < along.size(); ++i) along[i] *= units_[i];
    const double before = point.objective;
    direction.moved = search_both_ways(stage_, point, along, direction.step);
    if (direction.moved != 0) {
      direction.width = std::abs(direction.moved) / std::sqrt(2 * (before - point.objective));
    }
  }

  std::vector<Direction>::iterator farthest_moved() {
    return std::max_element(
        directions_.begin(), directions_.end() - static_cast<std::ptrdiff_t>(conjugate_),
        [](const auto& a, const auto& b) { return std::abs(a.moved) < std::abs(b.moved); });
  }

  /// Conjugate directions u with curvatures c give the inverse Hessian Σ u uᵀ / c. Its principal
  /// axes are conjugate too, and at right angles.
  void turn_to_principal_axes() {
    const std::size_t n = directions_.size();
    Matrix weighted(n, n);
    double step = 0;
    double widest = 0;
    for (const Direction& d : directions_) widest = std::max(widest, d.width);
    if (!std::isnormal(widest)) return reset_to_axes(directions_.back().step);
    for (std::size_t k = 0; k < n; ++k) {
      add_scaled(weighted.row(k), directions_[k].width / widest, directions_[k].unit);
      step = std::max(step, directions_[k].step);
    }
    const SingularValues axes = singular_values(weighted);
    for (std::size_t k = 0; k < n; ++k) {
      const double share = axes.values[k] / axes.values[0];
      directions_[n - 1 - k] = {to_vector(axes.right.row(k)), share * step, 0,
                                axes.values[k] * widest};
    }
    conjugate_ = n > 1 ? 1 : 0;
    log_volume_ = 0;
  }

  const Stage& stage_;
  Vector units_;
  std::vector<Direction> directions_;
  std::size_t conjugate_ = 0;  ///< How many of the last directions are conjugate to each other.
  double log_volume_ = 0;
  bool is_axes_ = true;
};

Ending powell(Stage& stage) {
  require_dense_matrices(stage, 7, "use `coordinate-descent` or `l-bfgs-b`");
  IterationLimit iterations(stage);
  Point point = stage.start();
  DirectionSet directions(stage, first_steps(stage, point.x));
  while (iterations.allows_another()) {
    const Point before = point;
    const bool along_axes = directions.is_axes();
    directions.search_each(point);
    directions.add_displacement(point);
    stage.report(point, {{"step", norm(point.x - before.x)}, {"volume", directions.volume()}});
    if (!is_idle_cycle(stage, before, point)) continue;
    if (along_axes) return converged("no direction leads any lower");
    directions.reset_to_axes(1e-3);
  }
  return iterations.ending();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("powell", ravine::powell)
