// Powell's conjugate directions. A cycle minimises along each of n directions in turn. Its whole
// displacement joins two minima over parallel subspaces, so on a quadratic it is conjugate to the
// displacements before it. It replaces one of the directions, and is searched at once. After n
// cycles all are conjugate, and the quadratic is minimised.
//
// The direction to go is the one, not yet conjugate, along which the cycle moved farthest: that
// keeps the volume spanned by the unit directions largest. If the volume dwindles all the same,
// they are renewed. Only a cycle along the axes may end the search, as others can jam at a bound.
#include <ravine/plugin.hpp>

#include "numerics/direction_set.hpp"
#include "numerics/limits.hpp"

namespace ravine {
namespace {

struct Direction {
  Vector unit;  ///< Of length 1, measured in the variables' first steps.
  double step = 1;
  double moved = 0;  ///< In the last cycle.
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

    auto leaving = farthest_moved();
    if (leaving == directions_.end() || std::abs(leaving->moved) < 1e-6 * length) {
      // All are conjugate, or would be on a quadratic: begin another round.
      conjugate_ = 0;
      leaving = farthest_moved();
    }
    log_volume_ += std::log(std::abs(leaving->moved) / length);
    directions_.erase(leaving);
    directions_.push_back(std::move(fresh));
    ++conjugate_;
    is_axes_ = false;
    // Even sound directions span less the more there are.
    if (log_volume_ < std::log(1e-6) - static_cast<double>(units_.size())) orthogonalise();
  }

 private:
  void search(Point& point, Direction& direction) const {
    Vector along = direction.unit;
    for (std::size_t i = 0; i < along.size(); ++i) along[i] *= units_[i];
    direction.moved = search_both_ways(stage_, point, along, direction.step);
  }

  std::vector<Direction>::iterator farthest_moved() {
    if (conjugate_ == directions_.size()) return directions_.end();
    return std::max_element(
        directions_.begin(), directions_.end() - static_cast<std::ptrdiff_t>(conjugate_),
        [](const auto& a, const auto& b) { return std::abs(a.moved) < std::abs(b.moved); });
  }

  /// Gram and Schmidt's process, from the newest direction, which points along the valley.
  void orthogonalise() {
    for (auto d = directions_.rbegin(); d != directions_.rend(); ++d) {
      for (auto done = directions_.rbegin(); done != d; ++done) {
        add_scaled(d->unit, -dot(d->unit, done->unit), done->unit);
      }
      const double length = norm(d->unit);
      if (length < 1e-12) return reset_to_axes(directions_.back().step);
      d->unit *= 1 / length;
    }
    conjugate_ = 1;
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
  require_dense_matrices(stage, 1, "use `coordinate-descent` or `l-bfgs-b`");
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
