// A problem in one variable as a plain function, with a table of all that is known of it.
#pragma once

#include <ravine/stage.hpp>
#include <span>
#include <vector>

namespace ravine::one_variable {

struct Sample {
  double x = not_a_number;
  double value = infinity;  ///< The objective. Infinite where the point failed, so never lower.
  double residual = not_a_number;   ///< Of an equation.
  double slope = not_a_number;      ///< The objective's, if asked for.
  double curvature = not_a_number;  ///< Likewise.

  bool failed() const { return value == infinity; }
};

struct Interval {
  double lower = -infinity;
  double upper = infinity;

  double length() const { return upper - lower; }
  /// The point that lies `share` of the way from the lower end to the upper.
  double at(double share) const { return share == 1 ? upper : lower + share * length(); }
  double middle() const { return at(0.5); }
  bool contains(double x) const { return lower <= x && x <= upper; }
  bool surrounds(double x) const { return lower < x && x < upper; }
  double clamp(double x) const { return std::min(std::max(x, lower), upper); }
  double farther_end(double x) const { return x - lower > upper - x ? lower : upper; }
  /// Evenly spaced points, with one at each end.
  Vector nodes(std::size_t count) const;
  /// As a finding: [lower, upper].
  Value ends() const { return Vector{lower, upper}; }
};

/// A sample, and one on either side that is no lower. Where no side is known, it is the sample.
struct Dip {
  Sample left, low, right;

  Interval interval() const { return {left.x, right.x}; }
};

class Curve {
 public:
  explicit Curve(Stage& stage);

  Stage& stage() const { return stage_; }
  Interval range() const { return range_; }

  /// The function at the point of the range nearest to `x`. What is known is not asked again.
  Sample at(double x, Want want = Want::values);
  /// One batch.
  std::vector<Sample> at(const Vector& xs, Want want = Want::values);
  /// The stage's start, or a point near it that has a value.
  Sample start();

  /// By rising x.
  const std::vector<Sample>& samples() const { return samples_; }
  bool knows(double x) const;
  /// The lowest sample; of equals, the first found.
  const Sample& best() const { return best_; }
  /// The lowest sample and its neighbours.
  Dip lowest_dip() const;
  /// Every local minimum of the table, from left to right. A level stretch counts once.
  std::vector<Dip> dips() const;

  /// The magnitude against which a change of x is judged.
  double magnitude(double x) const;
  /// The error to expect in a value.
  double rounding(double value) const;

 private:
  std::size_t place_of(double x) const;
  const Sample* recall(double x, Want want) const;
  Sample record(const Point& point, Want want);

  Stage& stage_;
  Interval range_;
  std::vector<Sample> samples_;
  Sample best_;
  Point scratch_;
};

/// The parabola through three samples, in any order.
struct Parabola {
  Parabola(const Sample& a, const Sample& b, const Sample& c);

  double bend;    ///< The coefficient of x².
  double vertex;  ///< Its minimum; NaN if it has none.
};

/// The shortest length near `x` that still has distinct numbers inside it.
inline double grain(double x) {
  return 8 * epsilon * std::abs(x) + std::numeric_limits<double>::min();
}

/// An objective as the user reads it.
inline double in_users_sign(const Problem& problem, double value) {
  return problem.is(RAVINE_MAXIMIZE) ? -value : value;
}

}  // namespace ravine::one_variable
