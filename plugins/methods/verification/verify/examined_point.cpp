#include "examined_point.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::verdict {
namespace {

/// Factoring the Jacobian of r residuals costs r n² operations.
bool affords_residual_jacobian(const Problem& problem) {
  const auto n = static_cast<double>(problem.size());
  return n <= 300 && static_cast<double>(problem.residual_count()) * n * n <= 1e10;
}

}  // namespace

Vector unit(Vector v) {
  const double length = norm(v);
  return length > 0 ? std::move(v) / length : v;
}

Vector axis(std::size_t n, std::size_t i) {
  Vector v(n);
  v[i] = 1;
  return v;
}

ExaminedPoint::ExaminedPoint(Stage& stage, Point point)
    : stage_(stage),
      problem_(stage.problem()),
      point_(std::move(point)),
      tolerance_(stage.option("tolerance").number()),
      best_{point_, 0} {
  choose_magnitudes();
  shrink_magnitudes();
  differentiate();
  // Rounding a variable changes the objective too, which matters where that is near zero.
  double terms = std::abs(point_.objective);
  for (std::size_t i = 0; i < size(); ++i) {
    terms += std::abs(gradient_[i] * point_.x[i] / magnitudes_[i]);
  }
  noise_ = resolution(problem_, point_.objective) +
           (4 + std::sqrt(static_cast<double>(size() + problem_.residual_count()))) * epsilon *
               std::min(terms, 1e3 * std::abs(point_.objective));
}

void ExaminedPoint::choose_magnitudes() {
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    const double range = problem_.upper()[i] - problem_.lower()[i];
    // A large scale may be no more than a far start, and a small one a start near zero.
    const double scale = problem_.scale()[i];
    const double size = std::max(std::abs(point_.x[i]), std::min(scale, std::sqrt(scale)));
    magnitudes_.push_back(std::min(size, range));
    horizon_ = std::max(horizon_, std::min(std::max(scale, 1.0), range) / magnitudes_[i]);
  }
}

/// A variable far below its magnitude is mostly a zero that was nearly reached. But if changing it
/// by a part of itself matters, it is small by nature, and its own size is its magnitude.
void ExaminedPoint::shrink_magnitudes() {
  constexpr std::size_t most_tested = 50;
  std::vector<std::size_t> small;
  for (std::size_t i = 0; i < size(); ++i) {
    const bool is_small = std::abs(point_.x[i]) < 1e-3 * magnitudes_[i];
    if (is_small && std::isnormal(point_.x[i]) && !problem_.is_discrete(i)) small.push_back(i);
  }
  const auto matter = [&](const std::vector<std::size_t>& variables) {
    Vector x = point_.x;
    for (const std::size_t i : variables) x[i] *= 1.5;
    const Point changed = problem_.evaluate(problem_.clamp(std::move(x)));
    if (changed.feasible && problem_.constraint_count() == 0) {
      remember({changed, point_.objective - changed.objective});
    }
    return std::abs(changed.objective - point_.objective) >
           std::max(1e-4, 1e-3 * std::abs(point_.objective));
  };
  if (small.empty() || small.size() > most_tested || !matter(small)) return;
  for (const std::size_t i : small) {
    if (!matter({i})) continue;
    magnitudes_[i] = std::abs(point_.x[i]);
    has_small_variables_ = true;
  }
}

void ExaminedPoint::differentiate() {
  gradient_.assign(size(), 0);
  normals_ = Matrix(problem_.constraint_count(), size());
  normal_lengths_.assign(problem_.constraint_count(), 0);
  if (norm(random_direction()) == 0) return;  // All variables are discrete.

  Want want = first_derivatives | Want::precise;
  if (affords_residual_jacobian(problem_)) want = want | Want::residual_jacobian;
  Point known = problem_.evaluate(point_.x, want);
  differentiable_ = !known.failed;
  for (int tries = 0; known.failed && tries < 8; ++tries) {
    Vector direction = random_direction();
    for (std::size_t i = 0; i < size(); ++i) {
      if (point_.x[i] == problem_.lower()[i]) direction[i] = std::abs(direction[i]);
      if (point_.x[i] == problem_.upper()[i]) direction[i] = -std::abs(direction[i]);
    }
    known = problem_.evaluate(displaced(direction, 1e-10), want);
  }
  if (known.failed) return;
  gradient_ = scaled(known.gradient);
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    add_scaled(normals_.row(j), 1, scaled(known.constraint_jacobian.row(j)));
    normal_lengths_[j] = norm(normals_.row(j));
  }
  if (differentiable_) residual_jacobian_ = std::move(known.residual_jacobian);
}

double ExaminedPoint::level(std::size_t j) const {
  const double most = (1 - 1e-6) * problem_.tolerance();  // Rounding must not take it over.
  return std::clamp(point_.constraints[j], problem_.is_equality(j) ? -most : 0, most);
}

bool ExaminedPoint::tolerates(double gain) {
  return gain <= noise_ + tolerance_ * std::abs(point_.objective) ||
         is_under_floor(gain, 1e-3 * tolerance_);
}

bool ExaminedPoint::is_negligible(double gain) {
  if (gain <= noise_ + 1e-4 * tolerance_ * std::abs(point_.objective)) return true;
  // Standard errors and roots need every digit of a small sum of squares.
  if (problem_.is(RAVINE_FIT | RAVINE_EQUATIONS)) return false;
  const double size = std::abs(point_.objective);
  if (gain <= 0.1 * tolerance_ * size) return is_under_floor(gain, 1e-4 * tolerance_);
  return size <= 1e-3 * tolerance_ && is_under_floor(gain, 1e-6 * tolerance_);
}

/// No relative test can be met where the least value is zero. There a gain is held against 1, or
/// against the objective's variation if its units make that smaller.
bool ExaminedPoint::is_under_floor(double gain, double share) {
  return gain <= share && (gain <= share * variation_ || gain <= share * variation());
}

double ExaminedPoint::variation() {
  if (std::exchange(variation_measured_, true)) return variation_;
  for (const double radius : {1e-2, -1e-1}) {
    const Point point = sample(displaced(random_direction(), radius));
    if (!point.failed)
      note_variation(std::abs(point.objective - point_.objective) / (radius * radius));
    if (variation_ >= 1) break;
  }
  return variation_;
}

Vector ExaminedPoint::displaced(View from, View direction, double t) const {
  Vector x = to_vector(from);
  for (std::size_t i = 0; i < size(); ++i) x[i] += t * direction[i] * magnitudes_[i];
  return problem_.clamp(std::move(x));
}

Vector ExaminedPoint::step_between(View from, View to) const {
  Vector step(size());
  for (std::size_t i = 0; i < size(); ++i) step[i] = (to[i] - from[i]) / magnitudes_[i];
  return step;
}

Vector ExaminedPoint::scaled(View slopes) const {
  Vector result(size());
  for (std::size_t i = 0; i < size(); ++i) {
    if (!problem_.is_discrete(i)) result[i] = std::clamp(slopes[i] * magnitudes_[i], -1e300, 1e300);
  }
  return result;
}

Vector ExaminedPoint::random_direction() {
  Vector direction(size());
  for (std::size_t i = 0; i < size(); ++i) {
    if (!problem_.is_discrete(i)) direction[i] = random().normal();
  }
  return unit(std::move(direction));
}

Point ExaminedPoint::sample(Vector x, Want want) {
  return std::move(sample(std::vector<Vector>{std::move(x)}, want)[0]);
}

std::vector<Point> ExaminedPoint::sample(std::vector<Vector> xs, Want want) {
  // A batch is cut so that a million residuals a point do not fill the memory.
  const std::size_t width = size() + problem_.residual_count() + problem_.constraint_count();
  const std::size_t most = 1 + 4'000'000 / (width + 1);
  std::vector<Point> points(xs.size());
  for (std::size_t p = 0; p < xs.size(); ++p) points[p].x = std::move(xs[p]);
  for (std::size_t first = 0; first < points.size(); first += most) {
    const auto batch = std::span(points).subspan(first, std::min(most, points.size() - first));
    problem_.update(batch, want);
    for (Point& point : batch) {
      met_failure_ = met_failure_ || point.failed;
      const double gain = point_.objective - point.objective;
      if (gain > best_.gain && point.feasible && largest_deviation(point, {}) == 0) {
        best_ = {point, gain};
      }
      point.residuals = Vector();
    }
  }
  return points;
}

Trial ExaminedPoint::remember(Trial trial) {
  if (trial.gain > best_.gain) best_ = trial;
  return trial;
}

}  // namespace ravine::verdict
