#include "numerics/restarts/start_generator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/factorable/propagation.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {

const Bounds& StartGenerator::bounds() {
  // In magnitudes. A bound that is implied only far away says less than the start does.
  constexpr double farthest = 1e5;
  if (bounds_) return *bounds_;
  Bounds& bounds = bounds_.emplace(problem_);
  if (problem_.constraint_count() == 0) return bounds;
  const Box implied = implied_bounds(problem_);
  const Vector& start = stage_.candidates()[0].x;
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    if (problem_.is_discrete(i) || !(implied[i].lower < implied[i].upper)) continue;
    const auto tighten = [&](double& bound, double to) {
      const bool is_near = std::abs(to - start[i]) <= farthest * magnitude(problem_, start, i);
      if (is_near || std::isfinite(bound)) bound = to;
    };
    tighten(bounds.lower[i], implied[i].lower);
    tighten(bounds.upper[i], implied[i].upper);
  }
  return bounds;
}

const SearchBox& StartGenerator::box() {
  if (!box_) box_.emplace(stage_, bounds(), radius_);
  return *box_;
}

std::vector<Vector> StartGenerator::anywhere(std::size_t count) {
  if (!sampler_) sampler_.emplace(box(), design_, stage_.random());
  return sampler_->draw(count);
}

/// Half of the hops move only two variables, and farther, which keeps what the others have got
/// right.
Candidate StartGenerator::near(Vector x) {
  constexpr double longest = 0.3;
  constexpr double shortest = 0.002;
  Random& random = stage_.random();
  std::vector<std::size_t> moved(x.size());
  std::iota(moved.begin(), moved.end(), 0);
  double nearness = random.uniform();
  if (x.size() > 2 && random.uniform() < 0.5) {
    random.shuffle(moved);
    moved.resize(2);
    nearness /= 3;
  }
  const double share = longest * std::pow(shortest / longest, nearness);
  double step = 0;
  for (const std::size_t i : moved) {
    // A discrete variable must have a chance to reach its next value.
    const double reach = std::max(share, 0.5 / box().choices(i)) * box().width(i);
    x[i] += reach * random.normal();
    step = std::max(step, reach);
  }
  return {.x = problem_.clamp(std::move(x)), .step = step};
}

Vector StartGenerator::in_turn(std::size_t number, View best) {
  Vector x = of_kind(number, best);
  // Clamping would crowd the starts on the bounds, where many models are degenerate.
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool inside = x[i] >= bounds().lower[i] && x[i] <= bounds().upper[i];
    if (!inside || std::isinf(x[i])) x[i] = at_share(i, 1, stage_.random().uniform());
  }
  return problem_.clamp(std::move(x));
}

/// A start can mislead in several ways: it may lie in the wrong basin, have the right signs and the
/// wrong magnitudes, be far too large, or be a near miss.
Vector StartGenerator::of_kind(std::size_t number, View best) {
  const Vector& start = stage_.candidates()[0].x;
  Random& random = stage_.random();
  const double shrinkage = std::pow(10.0, random.uniform(-2.5, -0.5));
  if (number == 1) return shake(opposite(to_vector(best)), 0.1);
  switch (number % 6) {
    case 0:
      return rescale(start, random.uniform(0.3, 1.5));
    case 1:
      return shake(to_vector(best), random.uniform(0.2, 1.5));
    case 3:
      return shrinkage * shake(start, 3);
    case 4:
      return shrinkage * rescale(start, 0.3);
    default:
      return scatter(number / 3);
  }
}

/// The value at this share of variable i's range. Where a bound is missing, the range ends `reach`
/// sizes from the start.
double StartGenerator::at_share(std::size_t i, double reach, double share) {
  const auto [lower, upper] = bounds().around(problem_, stage_.candidates()[0].x, i, reach);
  return lower + share * (upper - lower);
}

/// Uniform points, in antithetic pairs, so that each variable is seen on both sides of its range.
Vector StartGenerator::scatter(std::size_t count) {
  Random random(mix_seed(stage_.raw()->seed, count / 2));
  const double reach = count < 2 ? radius_ : std::exp2(random.uniform(0, std::log2(radius_)));
  Vector x(problem_.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double share = random.uniform();
    x[i] = at_share(i, reach, count % 2 == 0 ? share : 1 - share);
  }
  return x;
}

/// Each variable times its own random factor. `spread` is the deviation of its logarithm.
Vector StartGenerator::rescale(Vector x, double spread) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double change = spread * stage_.random().normal();
    x[i] = x[i] == 0 ? change * problem_.scale()[i] : x[i] * std::exp(change);
  }
  return x;
}

/// Each variable moved by up to `reach` times its size.
Vector StartGenerator::shake(Vector x, double reach) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] += reach * magnitude(problem_, x, i) * stage_.random().uniform(-1, 1);
  }
  return x;
}

/// The mirror image of x in the middle of the box, or without one, in zero.
Vector StartGenerator::opposite(Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = bounds().lower[i];
    const double upper = bounds().upper[i];
    x[i] = std::isfinite(upper - lower) ? lower + (upper - x[i]) : -x[i];
  }
  return x;
}

}  // namespace ravine
