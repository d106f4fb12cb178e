// The best trade-offs among all the points of a problem with criteria, whichever stage asked for
// them. The host keeps them as it keeps the best point, so that no ending loses them.
#pragma once

#include <ravine/front.hpp>
#include <span>
#include <vector>

namespace ravine::host {

class SeenFront {
 public:
  /// As many as a person can survey.
  static constexpr std::size_t usual_size = 100;

  /// Of `shape` it reads the criteria and the kinds of the constraints.
  explicit SeenFront(const Shape& shape);

  /// All in the user's units, with a tolerance for each constraint.
  void offer(std::span<const double> x, std::span<const double> constraints,
             std::span<const double> outputs, const Vector& tolerances);
  /// Drops the designs that break these tolerances.
  void judge_again(const Vector& tolerances);
  /// At most `most`, well spread, from the best in the first criterion. They include `answer`, if
  /// that is feasible and no design is clearly better.
  std::vector<Point> designs(std::size_t most, const Point& answer = {}) const;

 private:
  bool holds(std::span<const double> constraints, const Vector& tolerances) const;

  std::vector<Criterion> criteria_;
  std::vector<bool> is_equality_;
  Front front_;
  Point offered_;
};

}  // namespace ravine::host
