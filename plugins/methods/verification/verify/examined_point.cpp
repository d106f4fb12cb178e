#include "examined_point.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "frugal.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine::verdict {
namespace {

/// Level ground is followed for this many times the variables' scales.
constexpr double level_horizon = 100;
/// A variable is small by nature if growing by half changes the objective by this share.
constexpr double telling_change = 1e-3;
/// Each is tested by itself. More of them than this are zeros.
constexpr std::size_t most_small_variables = 50;
/// Where the examined point has no derivatives, they are sought this far from it.
constexpr double beside_a_tip = 1e-10;
constexpr int tries_beside_a_tip = 8;
/// Slopes are cut to this, so that their sums do not overflow.
constexpr double steepest = 1e300;
/// Beyond this share of entries that are not zero, dense algebra is the faster.
constexpr double most_sparse_fill = 0.25;
/// A batch is cut to this many numbers, so that a million residuals a point do not fill the memory.
constexpr std::size_t most_batch_numbers = 4'000'000;

/// Factoring the Jacobian of r residuals costs r n² operations.
bool affords_residual_jacobian(const Problem& problem) {
  constexpr double most_parameters = 300;
  constexpr double most_operations = 1e10;
  const auto n = static_cast<double>(problem.size());
  return n <= most_parameters &&
         static_cast<double>(problem.residual_count()) * n * n <= most_operations;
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
      jacobian_pattern_(problem_.constraint_pattern()),
      levels_(problem_.constraint_count()),
      tolerance_(stage.option("tolerance").number()),
      best_{point_, 0} {
  assert(!point_.failed);
  choose_magnitudes();
  read_normals({});
  gradient_.assign(size(), 0);
  estimate_noise();
  find_small_variables();
  differentiate();
  estimate_noise();
  settle_on_constraints();
}

void ExaminedPoint::choose_magnitudes() {
  for (std::size_t i = 0; i < problem_.size(); ++i) {
    const double range = problem_.upper()[i] - problem_.lower()[i];
    magnitudes_.push_back(std::min(magnitude(problem_, point_.x, i), range));
  }
  horizon_ = level_horizon;
}

/// A variable that is small by nature has its own size for its magnitude.
void ExaminedPoint::find_small_variables() {
  std::vector<std::size_t> small;
  Vector others = random_direction();
  for (std::size_t i = 0; i < size(); ++i) {
    const bool is_small = std::abs(point_.x[i]) < small_share * magnitudes_[i];
    if (is_small && std::isnormal(point_.x[i]) && !problem_.is_discrete(i)) small.push_back(i);
    if (is_small) others[i] = 0;
  }
  if (small.empty() || small.size() > most_small_variables) return;

  const auto rise_with = [&](const std::vector<std::size_t>& variables, double factor) {
    Vector x = point_.x;
    for (const std::size_t i : variables) x[i] *= factor;
    const Point changed = problem_.evaluate(problem_.clamp(std::move(x)));
    if (changed.failed) return infinity;
    if (problem_.constraint_count() == 0) consider(changed);
    return changed.objective - point_.objective;
  };
  double telling = telling_change * std::abs(point_.objective);
  if (std::abs(rise_with(small, 1.5)) <= telling) return;
  // Where the least value is zero, every change is a telling share of it. There the variables are
  // zeros if zero is as good, or if their effect is lost beside that of the others.
  if (problem_.constraint_count() == 0 && rise_with(small, 0) <= telling) return;
  if (norm(others) > 0) {
    constexpr double radius = 1e-2;
    constexpr double lost_share = 1e-10;
    const Point moved = problem_.evaluate(displaced(unit(std::move(others)), radius));
    if (!moved.failed) {
      telling = std::max(telling, lost_share * std::abs(moved.objective - point_.objective));
    }
  }
  for (const std::size_t i : small) {
    if (std::abs(rise_with({i}, 1.5)) <= telling) continue;
    horizon_ = std::max(horizon_, magnitudes_[i] / std::abs(point_.x[i]));
    magnitudes_[i] = std::abs(point_.x[i]);
    small_variables_.push_back(i);
  }
}

void ExaminedPoint::differentiate() {
  Want want = slopes_wanted | Want::precise;
  if (affords_residual_jacobian(problem_)) want = want | Want::residual_jacobian;
  Point known;
  if (norm(random_direction()) > 0) {  // Otherwise all variables are discrete.
    known = needs_frugal_check(problem_)
                ? differentiate_frugally(*this, has(want, Want::residual_jacobian))
                : problem_.evaluate(point_.x, want);
    differentiable_ = !known.failed;
  }
  const int most_tries = differentiable_ || needs_frugal_check(problem_) ? 0 : tries_beside_a_tip;
  for (int tries = 0; known.failed && tries < most_tries; ++tries) {
    Vector direction = random_direction();
    for (std::size_t i = 0; i < size(); ++i) {
      if (point_.x[i] == problem_.lower()[i]) direction[i] = std::abs(direction[i]);
      if (point_.x[i] == problem_.upper()[i]) direction[i] = -std::abs(direction[i]);
    }
    known = problem_.evaluate(displaced(direction, beside_a_tip), want);
  }
  gradient_ = known.failed ? Vector(size()) : scaled(known.gradient);
  read_normals(known);
  residual_jacobian_ = differentiable_ ? std::move(known.residual_jacobian) : Matrix();
}

double ExaminedPoint::difference_step() const {
  if (problem_.has_exact_gradients()) return 0;
  return needs_frugal_check(problem_) ? frugal_radius(problem_) : std::cbrt(problem_.precision());
}

void ExaminedPoint::read_normals(const Point& known) {
  Pattern::Indices starts{0};
  Pattern::Indices columns;
  Vector values;
  steepness_.clear();
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    for (std::size_t k = jacobian_pattern_.begin(j); k < jacobian_pattern_.end(j); ++k) {
      const std::size_t i = jacobian_pattern_.column(k);
      if (known.failed || problem_.is_discrete(i)) continue;
      const double slope = known.packed_constraint_jacobian[k] * magnitudes_[i];
      if (slope == 0) continue;
      columns.push_back(i);
      values.push_back(std::clamp(slope, -steepest, steepest));
    }
    const std::span<double> row = std::span(values).subspan(starts.back());
    steepness_.push_back(norm(row));
    for (double& entry : row) entry /= steepness_[j];
    starts.push_back(values.size());
  }
  normals_ = {Pattern(std::move(starts), std::move(columns)), size(), std::move(values)};
  projector_.reset();
}

Vector ExaminedPoint::unit_normal(std::size_t j) const {
  Vector normal(size());
  add_row(normal, 1, normals_, j);
  return normal;
}

Vector ExaminedPoint::slopes_at(const Point& point, double objective_weight,
                                View multipliers) const {
  Vector slopes = objective_weight * point.gradient;
  for (std::size_t j = 0; j < multipliers.size(); ++j) {
    if (multipliers[j] == 0) continue;
    for (std::size_t k = jacobian_pattern_.begin(j); k < jacobian_pattern_.end(j); ++k) {
      slopes[jacobian_pattern_.column(k)] += multipliers[j] * point.packed_constraint_jacobian[k];
    }
  }
  return scaled(slopes);
}

bool ExaminedPoint::has_sparse_constraints() const {
  const std::size_t m = normals_.rows();
  const auto entries = static_cast<double>(normals_.packed.size());
  return m > 0 && size() > most_dense_variables &&
         (size() > 2 * m || entries <= most_sparse_fill * static_cast<double>(m * size()));
}

KktSystem& ExaminedPoint::projector() const {
  if (!projector_) projector_ = std::make_unique<KktSystem>(problem_, normals_);
  return *projector_;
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
    if (!problem_.is_discrete(i))
      result[i] = std::clamp(slopes[i] * magnitudes_[i], -steepest, steepest);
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
  const std::size_t width = size() + problem_.residual_count() + problem_.constraint_count();
  const std::size_t most = 1 + most_batch_numbers / (width + 1);
  std::vector<Point> points(xs.size());
  for (std::size_t p = 0; p < xs.size(); ++p) points[p].x = std::move(xs[p]);
  for (std::size_t first = 0; first < points.size(); first += most) {
    const auto batch = std::span(points).subspan(first, std::min(most, points.size() - first));
    problem_.update(batch, want);
    for (Point& point : batch) {
      consider(point);
      point.residuals = Vector();
    }
  }
  return points;
}

void ExaminedPoint::consider(const Point& point) {
  if (point.failed) return note_failure(point);
  const double gain = point_.objective - point.objective;
  if (point.feasible && improves_on_best(point, gain) && largest_deviation(point, {}) == 0) {
    best_ = {point, gain};
  }
}

void ExaminedPoint::note_failure(const Point& point) {
  constexpr double neighbourhood = 0.2;  // A failure farther off says nothing of this point.
  met_failure_ = met_failure_ || distance(point.x) <= neighbourhood;
}

std::size_t ExaminedPoint::most_moved() const {
  const Vector step = step_between(point_.x, best_.point.x);
  const auto most = std::ranges::max_element(step, {}, [](double part) { return std::abs(part); });
  return static_cast<std::size_t>(most - step.begin());
}

/// A gain that rounding explains must not move the answer. Rounding grows with the distance.
bool ExaminedPoint::improves_on_best(const Point& point, double gain) const {
  return gain > best_.gain && gain > noise_ * std::clamp(distance(point.x), 1.0, level_horizon);
}

Trial ExaminedPoint::remember(Trial trial) {
  if (improves_on_best(trial.point, trial.gain)) best_ = trial;
  return trial;
}

}  // namespace ravine::verdict
