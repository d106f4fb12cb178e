// A problem as a stage sees it: something to evaluate.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "errors.hpp"
#include "layout.hpp"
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
  Problem(const ravine_problem* raw, double tolerance)
      : raw_(raw), gate_(gate_of(*raw)), tolerance_(tolerance) {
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
  /// A full description, to read or to begin a transformed problem from. It has no structure.
  Shape shape() const { return shape_of(*raw_); }
  const ravine_problem* raw() const { return raw_; }

  /// What the problem claims about itself, without its fixed variables.
  const Structure& structure() const { return known().structure; }
  // The entries of the packed matrices: those that were declared, or else all.
  const Pattern& constraint_pattern() const {
    return or_full(&Structure::constraint_jacobian, known().full[0], constraint_count());
  }
  const Pattern& residual_pattern() const {
    return or_full(&Structure::residual_jacobian, known().full[1], residual_count());
  }
  const Pattern& hessian_pattern() const {
    return or_full(&Structure::hessian, known().full[2], size());
  }
  /// Whether sparse algebra is likely to pay: it is large, and its declared matrices mostly zero.
  bool is_sparse() const {
    constexpr std::size_t fewest_variables = 100;
    constexpr std::size_t places_per_entry = 4;
    const Structure& s = structure();
    const std::size_t rows =
        s.constraint_jacobian.rows() + s.residual_jacobian.rows() + s.hessian.rows();
    const std::size_t entries =
        s.constraint_jacobian.size() + s.residual_jacobian.size() + 2 * s.hessian.size();
    return size() >= fewest_variables && rows > 0 && places_per_entry * entries <= rows * size();
  }

  /// The problem behind the gate, which has the fixed variables too: the user's model, or a
  /// transform's problem. It is there to be asked for extensions, not evaluated. May be null.
  const ravine_problem* origin() const { return gate_ != nullptr ? gate_->origin : raw_; }
  /// An extension of the origin; null if it has none such.
  template <class Extension>
  const Extension* extension(const char* name, std::uint32_t revision) const {
    return origin() != nullptr ? extension_of<Extension>(*origin(), name, revision) : nullptr;
  }
  /// The place of variable `i` among the origin's.
  std::size_t origin_index(std::size_t i) const {
    return gate_ != nullptr ? gate_->origin_index[i] : i;
  }
  /// `x` with the fixed variables. There must be an origin.
  Vector origin_point(std::span<const double> x) const {
    if (gate_ == nullptr) return {x.begin(), x.end()};
    Vector whole(gate_->origin_start, gate_->origin_start + origin()->variable_count);
    for (std::size_t i = 0; i < x.size(); ++i) whole[origin_index(i)] = x[i];
    return whole;
  }

  /// Whether the host has ended the stage. It takes some nanoseconds. A stage that computes for
  /// long between evaluations asks every few milliseconds, so that time limits and Ctrl-C hold.
  bool must_stop() const { return gate_ != nullptr && gate_->poll(raw_) != RAVINE_OK; }
  void poll() const {
    if (must_stop()) throw Stopped{};
  }
  /// For a library that takes a time limit of its own. Infinity for none.
  double seconds_left() const { return gate_ != nullptr ? gate_->seconds_left(raw_) : infinity; }

  bool can_hold(double bytes) const { return gate_ == nullptr || bytes <= gate_->memory; }
  /// Fails the stage if `what`, such as "its dense model", is more than memory can hold.
  void require_memory(double bytes, const char* what) const {
    if (can_hold(bytes)) return;
    const auto gigabytes = [](double b) { return std::to_string(std::llround(b / 1e9)) + " GB"; };
    throw Broken("with " + std::to_string(size()) + " variables, " + what + " would take " +
                 gigabytes(bytes) + " of memory, and there are " + gigabytes(gate_->memory));
  }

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
    require_room(want, 1);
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
    if (want != Want::values) require_room(want, 2 * count);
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
    constexpr const auto& fields = detail::answer_fields;
    const detail::Widths widths = detail::widths_of(*raw_);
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
  /// What is read or made only if a stage asks for it.
  struct Known {
    Structure structure;
    std::array<Pattern, 3> full{};
  };

  Known& known() const {
    if (!known_) known_ = std::make_shared<Known>(Known{structure_of(*raw_)});
    return *known_;
  }

  const Pattern& or_full(Pattern Structure::*which, Pattern& full, std::size_t rows) const {
    const Pattern& declared = structure().*which;
    if (declared || full) return declared ? declared : full;
    require_memory(static_cast<double>(rows * size() * sizeof(std::size_t)), "a full pattern");
    const bool is_hessian = which == &Structure::hessian;
    return full = is_hessian ? Pattern::lower_triangle(rows) : Pattern::full(rows, size());
  }

  /// Refuses derivatives of which memory cannot hold this many copies.
  void require_room(Want want, std::size_t copies) const {
    constexpr std::size_t always_fit = 1000;  // Variables.
    if (size() <= always_fit) return;
    constexpr std::array parts{Want::gradient,
                               Want::constraint_jacobian,
                               Want::residual_jacobian,
                               Want::output_jacobian,
                               Want::hessian,
                               Want::packed_constraint_jacobian,
                               Want::packed_residual_jacobian,
                               Want::packed_hessian};
    const detail::Widths widths = detail::widths_of(*raw_);
    const std::size_t first = detail::index_of(&ravine_batch::gradient);
    double numbers = 0;
    for (std::size_t a = 0; a < parts.size(); ++a)
      numbers += has(want, parts[a]) ? static_cast<double>(widths[first + a]) : 0;
    // The gate may need a copy of its own.
    require_memory(numbers * sizeof(double) * static_cast<double>(copies + 1), "dense derivatives");
  }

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
            nullptr,
            only(Want::packed_constraint_jacobian, p.packed_constraint_jacobian),
            only(Want::packed_residual_jacobian, p.packed_residual_jacobian),
            only(Want::packed_hessian, p.packed_hessian)};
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
      const bool stays = has(want, Want::relaxed) && structure().is_relaxable(i);
      if (inside && !stays) p.x[i] = snap(*raw_, i, p.x[i]);
    }
    p.constraints.resize(constraint_count());
    p.residuals.resize(residual_count());
    p.outputs.resize(output_count());
    if (has(want, Want::gradient)) p.gradient.resize(n);
    if (has(want, Want::constraint_jacobian)) p.constraint_jacobian.reshape(constraint_count(), n);
    if (has(want, Want::residual_jacobian)) p.residual_jacobian.reshape(residual_count(), n);
    if (has(want, Want::output_jacobian)) p.output_jacobian.reshape(output_count(), n);
    if (has(want, Want::hessian)) p.hessian.reshape(n, n);
    const auto resize = [&](Vector& packed, Want part, detail::Field field) {
      if (has(want, part)) packed.resize(detail::width_of(*raw_, field));
    };
    resize(p.packed_constraint_jacobian, Want::packed_constraint_jacobian,
           &ravine_batch::packed_constraint_jacobian);
    resize(p.packed_residual_jacobian, Want::packed_residual_jacobian,
           &ravine_batch::packed_residual_jacobian);
    resize(p.packed_hessian, Want::packed_hessian, &ravine_batch::packed_hessian);
  }

  void call(ravine_batch& batch, std::size_t count, Want want,
            std::span<const double> weights) const {
    batch.count = count;
    if (gate_ == nullptr) refuse_what_is_new(want);
    if (has(want, Want::precise)) batch.flags |= RAVINE_PRECISE;
    if (has(want, Want::relaxed)) batch.flags |= RAVINE_RELAXED;
    if (batch.hessian != nullptr || batch.packed_hessian != nullptr)
      return call_with_weights(batch, weights);
    if (raw_->evaluate(raw_, &batch) != RAVINE_OK) throw Stopped{};
  }

  /// An older host would leave packed arrays as they are.
  static void refuse_what_is_new(Want want) {
    if (has(want, Want::packed_constraint_jacobian | Want::packed_residual_jacobian |
                      Want::packed_hessian))
      throw Broken("packed derivatives need a newer release of Ravine");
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
  const ravine_gate* gate_;
  double tolerance_;
  bool discrete_ = false;
  mutable std::shared_ptr<Known> known_;
};

}  // namespace ravine
