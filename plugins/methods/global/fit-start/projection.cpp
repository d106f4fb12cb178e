// A step is Levenberg and Marquardt's for all parameters, with no damping on the linear ones, which
// are then solved for again. That is Kaufman's form of variable projection. Each damping is in
// proportion to its column of the Jacobian, as in Moré's method, so no step depends on units.
#include "projection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/linalg/incremental_qr.hpp"

namespace ravine {
namespace {

using Columns = std::vector<std::size_t>;

constexpr int most_steps = 200;
/// A descent ends when a full step promises no more than this share of the objective. Being short
/// of the minimum, it leaves the local search to say which of two mirror images is the answer.
constexpr double least_promise = 1e-6;
/// Every so many steps, a descent must have gained this share of its distance from its rival.
constexpr int steps_between_reviews = 8;
constexpr double least_progress = 0.1;
constexpr double first_damping = 1e-2;
constexpr double most_damping = 1e8;

/// |r + J s|² in some of the variables, reduced to |c + R s|² + rest.
class Reduction {
 public:
  /// With the residuals as a last column, `rest` is not the difference of two large sums.
  Reduction(const Problem& problem, const Point& point, Columns columns)
      : problem_(problem), x_(point.x), columns_(std::move(columns)), qr_(columns_.size() + 1) {
    const std::size_t rows = point.residuals.size();
    Matrix both(rows, size() + 1);
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t k = 0; k < size(); ++k)
        both(row, k) = point.residual_jacobian(row, columns_[k]);
      both(row, size()) = point.residuals[row];
    }
    qr_.absorb(both, Vector(rows));
  }

  /// The length of a column, less its part along the first `skipped`.
  double length(std::size_t column, std::size_t skipped) const {
    Vector part;
    for (std::size_t row = skipped; row <= column; ++row) part.push_back(qr_.factor(row, column));
    return norm(part);
  }

  /// The best point and its promised objective, with `damping[k]` times step k as more residuals.
  /// A variable that would leave its bounds stops at them, and the others are solved for again.
  Guess step(const Vector& damping) const {
    Vector s(size() + 1);
    s.back() = 1;
    Columns free(size());
    std::iota(free.begin(), free.end(), 0);
    Guess next{x_};
    for (std::size_t stopped = 1; stopped > 0;) {
      solve(free, damping, s);
      stopped = std::erase_if(free, [&](std::size_t k) {
        const std::size_t i = columns_[k];
        const double wanted = x_[i] + s[k];
        next.x[i] = std::clamp(wanted, problem_.lower()[i], problem_.upper()[i]);
        if (next.x[i] == wanted) return false;
        s[k] = next.x[i] - x_[i];
        return true;
      });
    }
    const Vector left = qr_.factor * s;
    if (std::isfinite(dot(left, left))) next.objective = dot(left, left);
    return next;
  }

 private:
  std::size_t size() const { return columns_.size(); }

  /// Sets the `free` entries of `s`. One whose column depends on those before it is 0.
  void solve(const Columns& free, const Vector& damping, Vector& s) const {
    for (const std::size_t k : free) s[k] = 0;
    Vector offset = qr_.factor * s;
    offset.resize(size() + 1 + free.size());
    Matrix stacked(offset.size(), free.size());
    for (std::size_t f = 0; f < free.size(); ++f) {
      for (std::size_t row = 0; row <= free[f]; ++row) stacked(row, f) = qr_.factor(row, free[f]);
      stacked(size() + 1 + f, f) = damping[free[f]];
    }
    IncrementalQR face(free.size());
    face.absorb(stacked, offset);
    for (std::size_t f = 0; f < free.size(); ++f) {
      if (face.factor(f, f) == 0) face.factor(f, f) = 1;
    }
    const Vector solved = face.solve(face.offset);
    for (std::size_t f = 0; f < free.size(); ++f) s[free[f]] = -solved[f];
  }

  const Problem& problem_;
  Vector x_;
  Columns columns_;
  IncrementalQR qr_;
};

Columns variables_that_are(const HintedFit& fit, bool linear) {
  Columns found;
  for (std::size_t i = 0; i < fit.problem().size(); ++i) {
    if ((fit.parameter(i).is_linear != 0) == linear) found.push_back(i);
  }
  return found;
}

/// Brings each phase to within half a period of 0, if its bounds allow.
Vector with_least_phases(const HintedFit& fit, Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double period = fit.parameter(i).period;
    const double least = period > 0 ? std::remainder(x[i], period) : x[i];
    if (least >= fit.problem().lower()[i] && least <= fit.problem().upper()[i]) x[i] = least;
  }
  return x;
}

/// With a loss, no parameter is linear.
class Descent {
 public:
  Descent(HintedFit& fit, bool with_loss)
      : fit_(fit),
        with_loss_(with_loss),
        columns_(variables_that_are(fit, true)),
        linear_count_(with_loss ? 0 : columns_.size()),
        lengths_(fit.problem().size()) {
    for (const std::size_t i : variables_that_are(fit, false)) columns_.push_back(i);
  }

  Guess run(Vector x, double rival) {
    here_ = fit_.evaluate(std::move(x), with_loss_);
    if (here_.failed) return {};
    double reviewed = here_.objective;
    for (int step = 1; step <= most_steps && !fit_.is_spent() && take_step(); ++step) {
      if (step % steps_between_reviews != 0) continue;
      if (reviewed - here_.objective < least_progress * (here_.objective - rival)) break;
      reviewed = here_.objective;
    }
    return {here_.x, here_.objective};
  }

 private:
  /// False at a minimum, or if no step leads down.
  bool take_step() {
    const Reduction model(fit_.problem(), here_, columns_);
    for (std::size_t k = linear_count_; k < lengths_.size(); ++k) {
      // A column that has shrunk keeps some of its damping, or its parameter would fly off.
      lengths_[k] = std::max(lengths_[k] / 2, model.length(k, linear_count_));
    }
    const double enough = (1 - least_promise) * here_.objective;
    if (fit_.is_exact(here_.objective) ||
        !(model.step(least_promise * lengths_).objective < enough)) {
      return false;
    }
    for (double growth = 2; damping_ < most_damping; damping_ *= growth, growth *= 2) {
      const Guess next = model.step(std::sqrt(damping_) * lengths_);
      const double before = here_.objective;
      if (!(next.objective < before) || !move_to(with_least_phases(fit_, next.x))) continue;
      const double agreement = (before - here_.objective) / (before - next.objective);
      damping_ *= std::max(0.1, 1 - std::pow(2 * agreement - 1, 3));  // Nielsen's rule, but bolder.
      return true;
    }
    return false;
  }

  bool move_to(Vector x) {
    if (linear_count_ > 0) {
      Guess projected = project(fit_, std::move(x));
      if (!(projected.objective < here_.objective)) return false;
      x = std::move(projected.x);
    }
    Point trial = fit_.evaluate(std::move(x), with_loss_);
    if (trial.failed || trial.objective >= here_.objective) return false;
    here_ = std::move(trial);
    return true;
  }

  HintedFit& fit_;
  bool with_loss_;
  Columns columns_;  ///< The linear variables first.
  std::size_t linear_count_;
  Vector lengths_;
  double damping_ = first_damping;
  Point here_;
};

}  // namespace

/// The linear parameters begin at 0, where the residuals have the data's size and all their digits.
Guess project(HintedFit& fit, Vector x) {
  const Columns linear = variables_that_are(fit, true);
  for (const std::size_t i : linear) x[i] = 0;
  const Point point = fit.evaluate(fit.problem().clamp(std::move(x)), false);
  if (point.failed) return {};
  return Reduction(fit.problem(), point, linear).step(Vector(linear.size()));
}

Guess descend(HintedFit& fit, Vector x, double rival) {
  Guess end = Descent(fit, false).run(std::move(x), fit.has_loss() ? infinity : rival);
  if (!fit.has_loss() || end.x.empty()) return end;
  return Descent(fit, true).run(std::move(end.x), rival);
}

Guess resume(HintedFit& fit, Vector x) {
  return Descent(fit, fit.has_loss()).run(std::move(x), infinity);
}

}  // namespace ravine
