// A problem as a stage sees it: something to evaluate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "errors.hpp"
#include "plugin.h"
#include "point.hpp"
#include "shape.hpp"

namespace ravine {

/// Each `evaluate` throws Stopped when the host ends the stage. A point outside the bounds fails,
/// at no cost; integers and catalogue values are snapped, in `Point::x` too.
///
/// `weights` are for the Hessian: the objective's, then each constraint's, point after point.
/// With none, it is the Hessian of the objective.
class Problem {
 public:
  Problem(const ravine_problem* raw, double tolerance) : raw_(raw), tolerance_(tolerance) {
    for (std::size_t i = 0; i < size(); ++i) discrete_ = discrete_ || is_discrete(i);
  }

  std::size_t size() const { return raw_->variable_count; }
  std::size_t constraint_count() const { return raw_->constraint_count; }
  std::size_t residual_count() const { return raw_->residual_count; }
  std::size_t output_count() const { return raw_->output_count; }
  std::span<const double> lower() const { return {raw_->lower, size()}; }
  std::span<const double> upper() const { return {raw_->upper, size()}; }
  /// Each variable's typical magnitude: positive and finite.
  std::span<const double> scale() const { return {raw_->scale, size()}; }
  std::string_view name(std::size_t i) const { return raw_->variable_names[i]; }
  bool is_discrete(std::size_t i) const { return raw_->variable_kinds[i] != RAVINE_REAL; }
  bool has_discrete() const { return discrete_; }
  bool is_equality(std::size_t j) const { return raw_->constraint_kinds[j] == RAVINE_EQUALITY; }
  bool has_box() const {
    for (std::size_t i = 0; i < size(); ++i) {
      if (!std::isfinite(raw_->upper[i] - raw_->lower[i])) return false;
    }
    return true;
  }
  /// Whether it has one of the flags of plugin.h, such as RAVINE_EQUATIONS.
  bool is(std::uint32_t flags) const { return (raw_->flags & flags) != 0; }
  bool has_exact_gradients() const { return !is(RAVINE_ESTIMATED_GRADIENTS); }
  bool has_exact_hessians() const { return !is(RAVINE_ESTIMATED_HESSIANS); }
  /// The relative error of its values.
  double precision() const { return std::max(raw_->precision, epsilon); }
  /// The largest violation that counts as feasible.
  double tolerance() const { return tolerance_; }
  /// A full description, to read or to begin a transformed problem from.
  Shape shape() const { return shape_of(*raw_); }
  const ravine_problem* raw() const { return raw_; }

  /// The nearest point that is inside the bounds, with its integers and catalogue values snapped.
  Vector clamp(Vector x) const {
    for (std::size_t i = 0; i < size(); ++i) x[i] = snap(*raw_, i, x[i]);
    return x;
  }

  Point evaluate(Vector x, Want want = Want::values, std::span<const double> weights = {}) const {
    Point point;
    point.x = std::move(x);
    update(point, want, weights);
    return point;
  }

  /// Evaluates `point.x` in place, reusing the point's memory. Derivatives that are not asked for
  /// are left as they are, so this also adds a gradient, or a Hessian, to a known point.
  void update(Point& point, Want want = Want::values, std::span<const double> weights = {}) const {
    if (want == Want::values && has_room(point)) return update_values(point);
    prepare(point, want);
    update_prepared(point, want, weights);
  }

  /// One batch, which the host may spread over its workers.
  template <class = void>  // So that `evaluate({1.5})` is one point, and not ambiguous.
  std::vector<Point> evaluate(std::vector<Vector> xs, Want want = Want::values,
                              std::span<const double> weights = {}) const {
    std::vector<Point> points(xs.size());
    for (std::size_t p = 0; p < xs.size(); ++p) points[p].x = std::move(xs[p]);
    update(points, want, weights);
    return points;
  }

  /// One batch, in place.
  void update(std::span<Point> points, Want want = Want::values,
              std::span<const double> weights = {}) const {
    const std::size_t count = points.size();
    if (count == 0) return;
    if (count == 1) return update(points[0], want, weights);

    const std::size_t n = size();
    const std::unique_ptr<double[]> xs(new double[count * n]);
    for (std::size_t p = 0; p < count; ++p) {
      if (want != Want::values || !has_room(points[p])) prepare(points[p], want);
      std::copy_n(points[p].x.data(), n, &xs[p * n]);
    }
    std::vector<std::int32_t> status(count);
    ravine_batch batch = arrays_of(points[0], want);
    batch.x = xs.get();
    batch.status = status.data();

    // The answers arrive array by array, and are then dealt out to the points.
    const std::size_t m = constraint_count();
    const std::size_t r = residual_count();
    const std::size_t k = output_count();
    const std::array<std::size_t, fields.size()> widths{1, m, r, k, n, m * n, r * n, k * n, n * n};
    std::array<Vector, fields.size()> answers;
    for (std::size_t a = 0; a < fields.size(); ++a) {
      if (batch.*fields[a] == nullptr) continue;
      answers[a].resize(count * widths[a]);
      batch.*fields[a] = answers[a].data();
    }
    call(batch, count, want, weights);
    for (std::size_t p = 0; p < count; ++p) points[p].objective = answers[0][p];
    for (std::size_t a = 1; a < fields.size(); ++a) {
      for (std::size_t p = 0; p < count && !answers[a].empty(); ++p) {
        std::copy_n(&answers[a][p * widths[a]], widths[a], arrays_of(points[p], want).*fields[a]);
      }
    }
    for (std::size_t p = 0; p < count; ++p) judge(points[p], status[p]);
  }

 private:
  static constexpr std::array<double * ravine_batch::*, 9> fields{
      &ravine_batch::objective,
      &ravine_batch::constraints,
      &ravine_batch::residuals,
      &ravine_batch::outputs,
      &ravine_batch::gradient,
      &ravine_batch::constraint_jacobian,
      &ravine_batch::residual_jacobian,
      &ravine_batch::output_jacobian,
      &ravine_batch::hessian};

  /// A batch that points into `p`: at its values, and at the derivatives that are wanted.
  static ravine_batch arrays_of(Point& p, Want want) {
    const auto only = [&](Want part, std::span<double> array) {
      return has(want, part) && !array.empty() ? array.data() : nullptr;
    };
    return {sizeof(ravine_batch),
            1,
            0,
            p.x.data(),
            nullptr,
            &p.objective,
            p.constraints.data(),
            p.residuals.data(),
            p.outputs.data(),
            only(Want::gradient, p.gradient),
            only(Want::constraint_jacobian, p.constraint_jacobian.entries()),
            only(Want::residual_jacobian, p.residual_jacobian.entries()),
            only(Want::output_jacobian, p.output_jacobian.entries()),
            only(Want::hessian, p.hessian.entries()),
            nullptr,
            nullptr};
  }

  /// A point that is used again, for values alone, needs nothing done.
  bool has_room(const Point& p) const {
    return !discrete_ && p.x.size() == size() && p.constraints.size() == constraint_count() &&
           p.residuals.size() == residual_count() && p.outputs.size() == output_count();
  }

  /// The commonest call, compiled by itself so that the derivatives' branches fall away.
  [[gnu::flatten]] void update_values(Point& p) const { update_prepared(p, Want::values, {}); }

  void update_prepared(Point& p, Want want, std::span<const double> weights) const {
    std::int32_t status = RAVINE_POINT_OK;
    ravine_batch batch = arrays_of(p, want);
    batch.status = &status;
    call(batch, 1, want, weights);
    judge(p, status);
  }

  /// Snaps the point, and makes room for its answers.
  void prepare(Point& p, Want want) const {
    const std::size_t n = size();
    if (p.x.size() != n) throw Broken("a point has the wrong number of variables");
    for (std::size_t i = 0; discrete_ && i < n; ++i) {
      const bool inside = p.x[i] >= raw_->lower[i] && p.x[i] <= raw_->upper[i];
      if (inside) p.x[i] = snap(*raw_, i, p.x[i]);
    }
    p.constraints.resize(constraint_count());
    p.residuals.resize(residual_count());
    p.outputs.resize(output_count());
    if (has(want, Want::gradient)) p.gradient.resize(n);
    if (has(want, Want::constraint_jacobian)) p.constraint_jacobian.reshape(constraint_count(), n);
    if (has(want, Want::residual_jacobian)) p.residual_jacobian.reshape(residual_count(), n);
    if (has(want, Want::output_jacobian)) p.output_jacobian.reshape(output_count(), n);
    if (has(want, Want::hessian)) p.hessian.reshape(n, n);
  }

  void call(ravine_batch& batch, std::size_t count, Want want,
            std::span<const double> weights) const {
    batch.count = count;
    if (has(want, Want::precise)) batch.flags = RAVINE_PRECISE;
    if (batch.hessian != nullptr) return call_with_weights(batch, weights);
    if (raw_->evaluate(raw_, &batch) != RAVINE_OK) throw Stopped{};
  }

  void call_with_weights(ravine_batch batch, std::span<const double> weights) const {
    const std::size_t width = 1 + constraint_count();
    Vector objective_only(weights.empty() ? batch.count * width : 0);
    for (std::size_t at = 0; at < objective_only.size(); at += width) objective_only[at] = 1;
    if (weights.empty()) weights = objective_only;
    if (weights.size() != batch.count * width)
      throw Broken("a Hessian has the wrong number of weights");
    batch.weights = weights.data();
    if (raw_->evaluate(raw_, &batch) != RAVINE_OK) throw Stopped{};
  }

  void judge(Point& p, std::int32_t status) const {
    p.failed = status != RAVINE_POINT_OK;
    p.violation = p.failed ? infinity : violation(*raw_, p.constraints.data());
    p.feasible = p.violation <= tolerance_;
    if (p.failed) p.objective = not_a_number;
  }

  const ravine_problem* raw_;
  double tolerance_;
  bool discrete_ = false;
};

}  // namespace ravine
