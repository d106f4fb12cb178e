#include "numerics/local/equations.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/steps.hpp"

namespace ravine {

bool is_root(const Problem& problem, const Point& point) {
  return !point.failed && max_norm(point.residuals) <= problem.tolerance();
}

bool has_arrived(const Stage& stage, const Point& point, View step) {
  const Problem& problem = stage.problem();
  if (!is_root(problem, point)) return false;
  return max_norm(point.residuals) == 0 ||
         relative_length(problem, point.x, step) <= stage.option("tolerance").number();
}

std::optional<Point> look_around(const Problem& problem, const Point& point) {
  for (const double share : {0.001, 0.01, 0.1, 0.3, 0.9, 3.0, 10.0}) {
    std::vector<Vector> xs;
    for (std::size_t i = 0; i < problem.size(); ++i) {
      for (const double side : {share, -share}) {
        Vector x = point.x;
        x[i] += side * magnitude(problem, point.x, i);
        xs.push_back(problem.clamp(std::move(x)));
      }
    }
    const std::vector<Point> around = problem.evaluate(std::move(xs));
    const Point& lowest = *std::min_element(
        around.begin(), around.end(), [](const Point& a, const Point& b) { return better(a, b); });
    if (lowest.objective < 0.99 * point.objective) return lowest;
  }
  return std::nullopt;
}

bool AsymptoteWatch::sees_one(const Problem& problem, const Point& point, double step_length) {
  if (!is_root(problem, point) || step_length < step_to_beat_ / 10) {
    step_to_beat_ = step_length;
    steps_since_ = 0;
  }
  return ++steps_since_ > 60;
}

void ResidualAverage::add(View residuals) {
  ++count_;
  for (std::size_t i = 0; i < mean_.size(); ++i) {
    const double surprise = residuals[i] - mean_[i];
    mean_[i] += surprise / count_;
    squares_[i] += surprise * (residuals[i] - mean_[i]);
  }
}

bool ResidualAverage::is_zero_within_noise() const {
  for (std::size_t i = 0; i < mean_.size(); ++i) {
    if (std::abs(mean_[i]) * count_ > 4 * std::sqrt(squares_[i])) return false;
  }
  return count_ >= 10;
}

Ending end_at(const Problem& problem, const Point& point, const std::string& reason) {
  return is_root(problem, point) ? converged("the equations hold") : stalled(reason);
}

}  // namespace ravine
