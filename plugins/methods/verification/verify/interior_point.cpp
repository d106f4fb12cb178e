// Mehrotra's predictor-corrector method (SIAM Journal on Optimization 2, 1992). Each inequality and
// bound is a side, v(x) + s = 0, with a slack s > 0 and a multiplier z > 0. Newton's method drives
// the products s z to zero together, so its work does not grow with the number of sides that meet
// at a degenerate vertex, as that of an active-set method does.
#include "interior_point.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace ravine::verdict {
namespace {

/// Where the iterations begin. Since x = 0 is feasible, the slacks begin near their true values: a
/// start with large slacks would lie far outside a thin polyhedron.
struct Start {
  double product;      ///< s z
  double least_slack;  ///< Of a side whose multiplier is not known.
  int most_iterations;
};
/// A guess that needs more iterations than this has the wrong sides active.
constexpr Start warm_start{1e-8, 1e-4, 15};
/// Multipliers begin at 1, since those that are not unique stay near their start. But they grow
/// only slowly, so where that fails they begin large.
constexpr Start modest_start{1e-6, 1e-6, 15};
constexpr Start bold_start{1e-4, 1e-8, 80};
/// The share of the way to s = 0 or z = 0 that a step may take.
constexpr double boundary_fraction = 0.995;
/// The residuals at which the linear conditions are met, and at which a gap still means something.
constexpr double met_residual = 1e-9;
constexpr double usable_residual = 1e-6;
/// Negative curvature is overcome by a shift of the diagonal, which moves by this factor.
constexpr double shift_factor = 30;
constexpr double hopeless_shift = 1e6;

/// sign u + offset + slack = 0, where u is entry `index` of (x, Ax).
struct Side {
  std::size_t index;
  double sign;
  double offset;
  double slack = 0;
  double multiplier = 0;
  double residual = 0;
  double slack_change = 0;
  double multiplier_change = 0;
};

class InteriorPoint {
 public:
  InteriorPoint(KktSystem& system, const SparseProgram& program, const Start& start,
                const QuadraticSolution& guess = {})
      : system_(system),
        program_(program),
        n_(program.gradient.size()),
        m_(program.offsets.size()),
        x_(n_),
        y_(m_),
        most_iterations_(start.most_iterations) {
    const bool warm = !guess.bound_multipliers.empty();
    const auto add = [&](Side side, double multiplier) {
      if (std::isinf(side.offset)) return;
      const double least = start.product / std::max(multiplier, start.product / start.least_slack);
      side.slack = std::max(-side.offset, least);
      side.multiplier = std::max(multiplier, start.product / side.slack);
      sides_.push_back(side);
    };
    for (std::size_t i = 0; i < n_; ++i) {
      if (is_fixed(i)) continue;
      const double multiplier = warm ? guess.bound_multipliers[i] : 0;
      add({i, -1, program.lower[i]}, -multiplier);
      add({i, 1, -program.upper[i]}, multiplier);
    }
    for (std::size_t j = 0; j < m_; ++j) {
      const double multiplier = warm ? guess.multipliers[j] : 0;
      if (is_equality(j)) y_[j] = multiplier;
      if (!program.equality[j]) add({n_ + j, 1, program.offsets[j]}, multiplier);
    }
  }

  /// Whether it ended by itself.
  bool run() {
    for (int iteration = 0;; ++iteration) {
      measure_residuals();
      if (error_ <= met_residual && mean_product(0) <= program_.complementarity) return true;
      if (max_norm(x_) >= program_.horizon) return true;
      if (iteration == most_iterations_ || !factorise()) return false;
      const Vector step = direction(centring_target(), true);
      if (!std::isfinite(max_norm(step))) return false;
      advance(step, std::min(1.0, boundary_fraction * longest_step()));
    }
  }

  bool is_convex() const { return shift_ <= shift_factor * program_.damping; }

  SparseSolution solution() const {
    SparseSolution found{{x_, y_, Vector(n_)}};
    if (error_ <= usable_residual) found.gap = mean_product(0) * static_cast<double>(sides_.size());
    found.convex_damping = largest_shift_;
    for (const Side& side : sides_) {
      const double multiplier = side.multiplier > side.slack ? side.multiplier : 0;
      if (side.index < n_) found.bound_multipliers[side.index] += side.sign * multiplier;
      if (side.index >= n_) found.multipliers[side.index - n_] = multiplier;
    }
    return found;
  }

 private:
  bool is_fixed(std::size_t i) const { return program_.lower[i] == program_.upper[i]; }
  bool is_equality(std::size_t j) const {
    return program_.equality[j] && std::isfinite(program_.offsets[j]);
  }

  /// The Lagrangian's gradient and the equalities' values, and each side's residual.
  void measure_residuals() {
    const SparseMatrix& normals = system_.normals();
    residuals_ = system_.hessian_times(x_) + program_.gradient;
    add_scaled(residuals_, program_.damping, x_);
    residuals_.resize(n_ + m_);
    error_ = 0;
    for (Side& side : sides_) {
      const bool is_bound = side.index < n_;
      const double value = is_bound ? x_[side.index] : row_times(normals, side.index - n_, x_);
      side.residual = side.sign * value + side.offset + side.slack;
      error_ = std::max(error_, std::abs(side.residual) / (1 + side.slack));
      if (is_bound) residuals_[side.index] += side.sign * side.multiplier;
      if (!is_bound) y_[side.index - n_] = side.multiplier;
    }
    for (std::size_t j = 0; j < m_; ++j) {
      add_row(residuals_, y_[j], normals, j);
      if (is_equality(j)) residuals_[n_ + j] = row_times(normals, j, x_) + program_.offsets[j];
    }
    for (std::size_t i = 0; i < n_; ++i) residuals_[i] = is_fixed(i) ? 0 : residuals_[i];
    error_ = std::max(error_, max_norm(residuals_)) / (1 + max_norm(x_));
  }

  /// The mean of s z after a step of this length.
  double mean_product(double length) const {
    double sum = 0;
    for (const Side& side : sides_) {
      sum += (side.slack + length * side.slack_change) *
             (side.multiplier + length * side.multiplier_change);
    }
    return sides_.empty() ? 0 : sum / static_cast<double>(sides_.size());
  }

  bool factorise() {
    Vector stiffness(n_);
    Vector compliance(m_);
    for (std::size_t i = 0; i < n_; ++i) stiffness[i] = is_fixed(i) ? infinity : 0;
    for (std::size_t j = 0; j < m_; ++j) compliance[j] = is_equality(j) ? 0 : infinity;
    for (const Side& side : sides_) {
      if (side.index < n_) stiffness[side.index] += side.multiplier / side.slack;
      if (side.index >= n_) compliance[side.index - n_] = side.slack / side.multiplier;
    }
    shift_ = std::max(shift_ / shift_factor, program_.damping);
    for (; shift_ <= hopeless_shift; shift_ *= shift_factor) {
      largest_shift_ = std::max(largest_shift_, shift_);
      if (system_.factorise(stiffness + Vector(n_, shift_), compliance)) return true;
    }
    return false;
  }

  /// The predictor aims at s z = 0. The nearer it gets, the lower the corrector may aim.
  double centring_target() {
    if (sides_.empty()) return 0;
    direction(0, false);
    const double now = mean_product(0);
    return now * std::pow(mean_product(std::min(1.0, longest_step())) / now, 3);
  }

  /// Newton's step for (x, y) towards s z = target. It sets the changes of the sides.
  Vector direction(double target, bool corrects) {
    Vector right_side = -residuals_;
    Vector shortfalls;
    for (const Side& side : sides_) {
      const double second_order = corrects ? side.slack_change * side.multiplier_change : 0;
      shortfalls.push_back(target - side.slack * side.multiplier - second_order);
      const double push = shortfalls.back() + side.multiplier * side.residual;
      right_side[side.index] -= side.sign * push / (side.index < n_ ? side.slack : side.multiplier);
    }
    Vector step = corrects ? system_.solve(std::move(right_side))
                           : system_.solve_roughly(std::move(right_side));
    for (std::size_t k = 0; k < sides_.size(); ++k) {
      Side& side = sides_[k];
      if (side.index < n_) {
        side.slack_change = -side.residual - side.sign * step[side.index];
        side.multiplier_change = (shortfalls[k] - side.multiplier * side.slack_change) / side.slack;
      } else {
        side.multiplier_change = step[side.index];
        side.slack_change = (shortfalls[k] - side.slack * side.multiplier_change) / side.multiplier;
      }
    }
    return step;
  }

  double longest_step() const {
    double length = infinity;
    for (const Side& side : sides_) {
      if (side.slack_change < 0) length = std::min(length, -side.slack / side.slack_change);
      if (side.multiplier_change < 0) {
        length = std::min(length, -side.multiplier / side.multiplier_change);
      }
    }
    return length;
  }

  void advance(View step, double length) {
    add_scaled(x_, length, step.first(n_));
    add_scaled(y_, length, step.subspan(n_));
    for (Side& side : sides_) {
      side.slack += length * side.slack_change;
      side.multiplier += length * side.multiplier_change;
      assert(side.slack >= 0 && side.multiplier >= 0);
    }
  }

  KktSystem& system_;
  const SparseProgram& program_;
  std::size_t n_, m_;
  Vector x_, y_;
  int most_iterations_;
  std::vector<Side> sides_;
  Vector residuals_;
  double error_ = infinity;
  double shift_ = 0;
  double largest_shift_ = 0;
};

}  // namespace

SparseSolution solve(KktSystem& system, const SparseProgram& program,
                     const QuadraticSolution& guess) {
  if (!guess.bound_multipliers.empty()) {
    InteriorPoint warm(system, program, warm_start, guess);
    // No other start helps against negative curvature.
    if (warm.run() || !warm.is_convex()) return warm.solution();
  }
  if (InteriorPoint modest(system, program, modest_start); modest.run()) return modest.solution();
  InteriorPoint bold(system, program, bold_start);
  bold.run();
  return bold.solution();
}

}  // namespace ravine::verdict
