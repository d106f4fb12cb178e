// A single low value is only luck. So a neighbour counts when the mean of fresh calls there is
// lower by twice the standard deviation σ of one call: a gain that the user could see.
#include "noisy.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ravine/text.hpp>

#include "examined_point.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::verdict {
namespace {

constexpr std::size_t screening_calls = 2;
constexpr std::size_t confirming_calls = 10;
constexpr std::size_t most_directions = 30;
/// From what noise would hide to what is no longer nearby, in magnitudes.
constexpr std::array noisy_radii{0.003, 0.015, 0.07, 0.3};
/// A costly model is tried at one distance, and its means are of fewer calls.
constexpr double frugal_noisy_radius = 0.07;
constexpr std::size_t frugal_confirming_calls = 5;

struct Estimate {
  Estimate(const Problem& problem, const Vector& x, std::size_t calls) {
    Vector values;
    for (const Point& point : problem.evaluate(std::vector<Vector>(calls, x))) {
      if (point.feasible) values.push_back(point.objective);
    }
    if (2 * values.size() <= calls) return;
    const auto count = static_cast<double>(values.size());
    const double first = values[0];
    double shift = 0;
    for (const double value : values) shift += (value - first) / count;
    mean = first + shift;
    for (double& value : values) value -= mean;
    deviation = norm(values) / std::sqrt(count - 1);
  }

  double mean = infinity;  ///< Infinite unless most of the calls were feasible.
  double deviation = 0;
};

/// Along axis k, or along a random direction if there are too many axes. Its length is about a
/// magnitude.
Vector direction_for(Stage& stage, const Vector& x, std::size_t k) {
  Vector direction = axis(x.size(), k);
  if (x.size() > most_directions) {
    for (double& part : direction) part = stage.random().normal();
    direction = unit(std::move(direction));
  }
  for (std::size_t i = 0; i < x.size(); ++i) direction[i] *= magnitude(stage.problem(), x, i);
  return direction;
}

/// The neighbour with the lowest value, of one batch of calls. Nothing if none is feasible.
std::optional<Point> lowest_neighbour(Stage& stage, const Vector& centre) {
  const Problem& problem = stage.problem();
  std::vector<Vector> xs;
  for (std::size_t k = 0; k < std::min(problem.size(), most_directions); ++k) {
    const Vector step = frugal_noisy_radius * direction_for(stage, centre, k);
    for (const Vector& x : {problem.clamp(centre + step), problem.clamp(centre - step)}) {
      if (x != centre) xs.push_back(x);
    }
  }
  std::vector<Point> points = problem.evaluate(std::move(xs));
  std::erase_if(points, [](const Point& point) { return !point.feasible; });
  if (points.empty()) return std::nullopt;
  return std::ranges::min(points, {}, &Point::objective);
}

Ending better_nearby(Stage& stage, const Vector& x, const Estimate& here, const Estimate& there) {
  stage.keep(Candidate{x, there.mean});
  return stalled("not a minimum: a point nearby is better by " + show(here.mean - there.mean, 2) +
                 ", which is more than the noise");
}

Ending judge_frugally(Stage& stage, const Vector& x, const Estimate& here, double margin) {
  const std::optional<Point> lowest = lowest_neighbour(stage, x);
  if (lowest && here.mean - lowest->objective >= margin) {
    const Estimate there(stage.problem(), lowest->x, frugal_confirming_calls);
    if (here.mean - there.mean >= margin) return better_nearby(stage, lowest->x, here, there);
  }
  return converged("no point " + show(100 * frugal_noisy_radius, 2) +
                   "% away in one variable is better by more than the noise, of about " +
                   show(here.deviation, 2) + "; the model is costly, so it looked no farther");
}

}  // namespace

std::optional<Ending> judge_noisy(Stage& stage, const Point& point) {
  const Problem& problem = stage.problem();
  stage.keep(stage.candidates()[0]);
  const bool is_costly = problem.is(RAVINE_COSTLY);
  const Estimate here(problem, point.x, is_costly ? frugal_confirming_calls : confirming_calls);
  if (std::isinf(here.mean)) return stalled("most calls at this point fail or break a constraint");
  if (here.deviation == 0) return std::nullopt;
  stage.keep(Candidate{point.x, here.mean, point.violation});

  const double margin =
      2 * here.deviation + stage.option("tolerance").number() * std::abs(here.mean);
  if (is_costly) return judge_frugally(stage, point.x, here, margin);
  for (std::size_t k = 0; k < std::min(problem.size(), most_directions); ++k) {
    const Vector direction = direction_for(stage, point.x, k);
    for (const double side : {1.0, -1.0}) {
      for (const double radius : noisy_radii) {
        const Vector x = problem.clamp(point.x + side * radius * direction);
        if (x == point.x) continue;
        const double gain = here.mean - Estimate(problem, x, screening_calls).mean;
        if (gain < -margin) break;
        if (gain < margin) continue;
        const Estimate there(problem, x, confirming_calls);
        if (here.mean - there.mean >= margin) return better_nearby(stage, x, here, there);
      }
    }
  }
  return converged("no point nearby is better by more than the noise, of about " +
                   show(here.deviation, 2));
}

}  // namespace ravine::verdict
