#include "units/row_watch.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

/// A unit that is off by less than this factor is not worth another search.
constexpr double tolerated_drift = 16;
/// An opaque row's first value is taken for its size only beyond these, since a row of ordinary
/// size may well begin near its limit, or far from it.
constexpr double small_value = 1e-2;
constexpr double large_value = 1e6;
/// A row that varies this many times more than its first value did begin near its limit.
constexpr double refuting_variation = 1e3;
/// Where a variable is this far from its typical magnitude, the rows may have changed their size.
constexpr double far_factor = 100;
/// A row that is broken by this share of its estimated size may be so by rounding alone.
constexpr double rounding_share = 16 * epsilon;

bool is_telling(double value) { return value != 0 && (value < small_value || value > large_value); }

double relative_distance(const Shape& shape, const Vector& from, const Vector& to) {
  double distance = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double size = std::max(std::abs(from[i]), shape.variables[i].scale);
    distance = std::max(distance, std::abs(to[i] - from[i]) / size);
  }
  return distance;
}

}  // namespace

RowWatch::RowWatch(const UserProblem& problem, const Shape& shape, const RunState& run,
                   std::function<void()> on_settled)
    : shape_(shape),
      run_(run),
      tolerance_(run.file.tolerance),
      meter_(problem, shape),
      on_settled_(std::move(on_settled)),
      estimates_(count_rows(shape_)),
      is_probed_(count_rows(shape_)) {
  std::fill(estimates_.terms.begin(), estimates_.terms.end(), 1);
  if (problem.has_model() && problem.formulas() != nullptr) return;
  for (const Variable& v : shape_.variables) first_.x.push_back(v.start);
  const RowSizes known = meter_.measure(first_, true);
  is_settled_ = std::find(known.terms.begin(), known.terms.end(), 0) == known.terms.end();
  units_ = units_for_searching(shape_, completed(known), tolerance_);
}

void RowWatch::observe(const ravine_batch& batch) {
  if (revision_ || has_ended_) return;
  if (!is_settled_) {
    settle(batch);
  } else if (points_to_compare_ > 0) {
    --points_to_compare_;
    correct_estimates(StatedPoint(shape_, batch));
  }
  if (!revision_ && !shape_.constraints.empty()) check_contender(batch);
}

void RowWatch::begin_again(RowUnits units) {
  units_ = std::move(units);
  revision_.reset();
  points_to_compare_ = 0;
  has_ended_ = doubts_best_point_ = false;
  measured_x_.clear();
  lowest_ = least_violation_ = infinity;
}

RowSizes RowWatch::completed(RowSizes sizes) const {
  for (std::size_t row = 0; row < sizes.terms.size(); ++row) {
    if (sizes.terms[row] > 0) continue;
    sizes.terms[row] = estimates_.terms[row];
    sizes.rounding[row] = estimates_.rounding[row];
  }
  return sizes;
}

bool RowWatch::has_moved_far(const Vector& x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Variable& v = shape_.variables[i];
    const double ratio = std::abs(x[i]) / v.scale;
    const bool has_stayed_at_zero = x[i] == 0 && v.start == 0;
    if (ratio > far_factor || (ratio < 1 / far_factor && !has_stayed_at_zero)) return true;
  }
  return false;
}

std::optional<std::size_t> RowWatch::doubted_row(const StatedPoint& point,
                                                 const RowSizes& known) const {
  for (std::size_t row = 0; row < point.rows.size(); ++row) {
    const bool is_guessed = known.terms[row] == 0 && !is_probed_[row];
    if (is_guessed &&
        excess_of_row(shape_, row, point.rows[row]) > rounding_share * estimates_.terms[row])
      return doubts_sizes_at(point.x) ? std::optional(row) : std::nullopt;
  }
  return std::nullopt;
}

/// No stage has seen a value yet, so the units may change without its knowing.
void RowWatch::settle(const ravine_batch& batch) {
  is_settled_ = true;
  first_ = StatedPoint(shape_, batch);
  const RowSizes known = meter_.measure(first_, true);
  estimate_from_values(known);
  RowUnits units = units_for_searching(shape_, completed(known), tolerance_);
  if (units == units_) return;
  // But a model's Hessian is of rows that were weighed beforehand.
  if ((shape_.flags & RAVINE_HESSIANS) != 0) {
    revision_ = {first_.x, std::move(units)};
  } else {
    units_ = std::move(units);
    on_settled_();
  }
}

void RowWatch::estimate_from_values(const RowSizes& known) {
  const std::size_t m = shape_.constraints.size();
  const auto opaque_value = [&](std::size_t row) {
    return known.terms[row] == 0 ? std::abs(first_.rows[row]) : 0;
  };
  // Equations are weighed against each other, so all of them are sized, or none.
  bool sizes_equations = false;
  for (std::size_t row = m; row < first_.rows.size(); ++row)
    sizes_equations = sizes_equations || is_telling(opaque_value(row));

  for (std::size_t row = 0; row < first_.rows.size(); ++row) {
    if (known.terms[row] > 0) continue;
    const double value = opaque_value(row);
    has_unsized_row_ = has_unsized_row_ || value == 0;
    if (row < m ? value == 0 || value >= small_value : !sizes_equations) continue;
    if (value > 0) estimates_.terms[row] = value;
    provisional_.push_back(row);
  }
  // A difference along each axis, and the first step, show how the rows vary. Noise would too.
  if (!provisional_.empty() && (shape_.flags & RAVINE_NOISY) == 0)
    points_to_compare_ = shape_.variables.size() + 2;
}

void RowWatch::correct_estimates(const StatedPoint& point) {
  const double distance = relative_distance(shape_, first_.x, point.x);
  if (distance == 0) return;
  bool is_refuted = false;
  for (const std::size_t row : provisional_) {
    const double variation = std::abs(point.rows[row] - first_.rows[row]) / distance;
    // Further out, a steep row would seem larger than it is.
    const double size = distance <= 1 ? variation : std::min(variation, 1.0);
    estimates_.terms[row] = std::max(estimates_.terms[row], size);
    is_refuted = is_refuted || size > refuting_variation * unit_of_row(units_, shape_, row);
  }
  if (!is_refuted) return;
  RowUnits units = units_for_searching(shape_, completed(meter_.measure(first_, true)), tolerance_);
  if (units != units_) revision_ = {first_.x, std::move(units)};
}

/// Measuring costs as much as several evaluations of formulas. So it is done only for a point that
/// would be the best by grace of the tolerance, or that halves the least violation.
void RowWatch::check_contender(const ravine_batch& batch) {
  if (*batch.objective >= lowest_) return;
  double violation = 0;
  for (std::size_t j = 0; j < shape_.constraints.size(); ++j) {
    violation = std::max(violation,
                         excess_of_row(shape_, j, batch.constraints[j]) / units_.of_constraint(j));
  }
  if (violation <= tolerance_) {
    lowest_ = *batch.objective;
    if (violation == 0) return note_doubt(false);
  } else if (lowest_ == infinity && violation < least_violation_ / 2) {
    least_violation_ = violation;
  } else {
    return;
  }

  const StatedPoint point(shape_, batch);
  if (!is_near_measured(batch.x)) {
    measured_x_ = point.x;
    measured_sizes_ = meter_.measure(point);
    measured_units_ = units_for_judging(shape_, completed(measured_sizes_), tolerance_);
  }
  if (violation <= tolerance_) note_doubt(doubted_row(point, measured_sizes_).has_value());
  if (!misjudges(point, measured_units_)) return;
  revision_ = {point.x, {measured_units_.constraints, units_.equations}};
  if (!doubts_best_point_) keep_reserve();
}

/// Under noise the answer need not be the lowest point, so there a doubt stays.
void RowWatch::note_doubt(bool is_doubted) {
  if (is_doubted && !doubts_best_point_) keep_reserve();
  doubts_best_point_ = is_doubted || (doubts_best_point_ && (shape_.flags & RAVINE_NOISY) != 0);
}

/// The gate has yet to see the point that is being observed.
void RowWatch::keep_reserve() {
  const Standing& best = run_.best_point.best;
  const bool is_worse = reserve_.best.feasible && reserve_.best.objective < best.objective;
  if (best.feasible && !is_worse) reserve_ = run_.best_point;
}

/// Whether each variable is within a factor of two of where the rows were last measured.
bool RowWatch::is_near_measured(const double* x) const {
  const auto is_alike = [](double a, double b) {
    return std::abs(a - b) <= std::min(std::abs(a), std::abs(b));
  };
  return !measured_x_.empty() && std::equal(measured_x_.begin(), measured_x_.end(), x, is_alike);
}

bool RowWatch::holds(const StatedPoint& point, const RowUnits& units, std::size_t first,
                     std::size_t last) const {
  for (std::size_t row = first; row < last; ++row) {
    if (excess_of_row(shape_, row, point.rows[row]) > tolerance_ * unit_of_row(units, shape_, row))
      return false;
  }
  return true;
}

bool RowWatch::misjudges(const StatedPoint& point, const RowUnits& truth) const {
  const std::size_t m = shape_.constraints.size();
  const bool seems_feasible = holds(point, units_, 0, m);
  if (seems_feasible == holds(point, truth, 0, m)) return false;
  for (std::size_t j = 0; j < m; ++j) {
    const auto [finer, coarser] =
        std::pair{std::min(units_.of_constraint(j), truth.of_constraint(j)),
                  std::max(units_.of_constraint(j), truth.of_constraint(j))};
    const bool decides = excess_of_row(shape_, j, point.rows[j]) > tolerance_ * finer;
    // Above 1 a unit is what rounding forces, and no drift is allowed either way.
    if (decides && coarser > finer && (coarser > 1 || coarser >= tolerated_drift * finer))
      return true;
  }
  return false;
}

}  // namespace ravine::host
