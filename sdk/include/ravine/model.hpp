// Making a problem: a model plugin's, a transform's, or an embedding program's.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "errors.hpp"
#include "layout.hpp"
#include "plugin.h"
#include "point.hpp"
#include "shape.hpp"

namespace ravine {

/// One point of a batch, with room for its answers. Fill the values, and each derivative that is
/// not empty. Matrices are stored row after row, and nothing is zeroed beforehand.
struct Call {
  std::span<const double> x;
  double& objective;
  std::span<double> constraints;
  std::span<double> residuals;
  std::span<double> outputs;
  std::span<double> gradient;
  std::span<double> constraint_jacobian;
  std::span<double> residual_jacobian;
  std::span<double> output_jacobian;
  std::span<double> hessian;
  std::span<const double> weights;  ///< Of the objective and each constraint, in the Hessian.
  std::int32_t& status;
  const ravine_sink* why;
  // Each of these takes the place of its dense matrix, if the Shape has a pattern for that.
  std::span<double> packed_constraint_jacobian{};
  std::span<double> packed_residual_jacobian{};
  std::span<double> packed_hessian{};

  /// There is no value at this point.
  void fail(const char* reason = nullptr) const {
    status = RAVINE_POINT_FAILED;
    if (reason != nullptr) detail::tell(why, reason);
  }

  /// Takes from `point` its failure, or each array that has the size of ours.
  void assign(const Point& point) const {
    if (point.failed) return fail();
    const auto take = [](std::span<const double> from, std::span<double> to) {
      if (from.size() == to.size()) std::copy(from.begin(), from.end(), to.begin());
    };
    objective = point.objective;
    take(point.constraints, constraints);
    take(point.residuals, residuals);
    take(point.outputs, outputs);
    take(point.gradient, gradient);
    take(point.constraint_jacobian.entries(), constraint_jacobian);
    take(point.residual_jacobian.entries(), residual_jacobian);
    take(point.output_jacobian.entries(), output_jacobian);
    take(point.hessian.entries(), hessian);
    take(point.packed_constraint_jacobian, packed_constraint_jacobian);
    take(point.packed_residual_jacobian, packed_residual_jacobian);
    take(point.packed_hessian, packed_hessian);
  }
};

/// The points that a problem is asked for at once.
class Batch {
 public:
  Batch(const ravine_problem& problem, const ravine_batch& batch) : p_(problem), b_(batch) {}

  std::size_t size() const { return b_.count; }
  const ravine_batch& raw() const { return b_; }

  /// Inlined, so that the parts which a model never reads cost nothing.
  [[gnu::always_inline]] Call operator[](std::size_t i) const {
    const auto part = [i]<class T>(T* array, std::size_t width) {
      return array != nullptr ? std::span<T>(array + i * width, width) : std::span<T>();
    };
    const auto packed_part = [&](detail::Field field) {
      double* array = packed(field);
      return part(array, array != nullptr ? detail::width_of(p_, field) : 0);
    };
    const std::size_t n = p_.variable_count;
    return {part(b_.x, n),
            b_.objective[i],
            part(b_.constraints, p_.constraint_count),
            part(b_.residuals, p_.residual_count),
            part(b_.outputs, p_.output_count),
            part(b_.gradient, n),
            part(b_.constraint_jacobian, p_.constraint_count * n),
            part(b_.residual_jacobian, p_.residual_count * n),
            part(b_.output_jacobian, p_.output_count * n),
            part(b_.hessian, n * n),
            part(b_.weights, 1 + p_.constraint_count),
            b_.status[i],
            b_.why,
            packed_part(&ravine_batch::packed_constraint_jacobian),
            packed_part(&ravine_batch::packed_residual_jacobian),
            packed_part(&ravine_batch::packed_hessian)};
  }

  // These three are what a transform passes on to the problem beneath it.
  std::vector<Vector> points() const {
    std::vector<Vector> xs;
    xs.reserve(size());
    const std::size_t n = p_.variable_count;
    for (std::size_t i = 0; i < size(); ++i) xs.emplace_back(b_.x + i * n, b_.x + (i + 1) * n);
    return xs;
  }
  Want want() const {
    const auto when = [](bool asked, Want part) { return asked ? part : Want::values; };
    return when(b_.gradient, Want::gradient) |
           when(b_.constraint_jacobian, Want::constraint_jacobian) |
           when(b_.residual_jacobian, Want::residual_jacobian) |
           when(b_.output_jacobian, Want::output_jacobian) | when(b_.hessian, Want::hessian) |
           when(packed(&ravine_batch::packed_constraint_jacobian),
                Want::packed_constraint_jacobian) |
           when(packed(&ravine_batch::packed_residual_jacobian), Want::packed_residual_jacobian) |
           when(packed(&ravine_batch::packed_hessian), Want::packed_hessian) |
           when(b_.flags & RAVINE_PRECISE, Want::precise) |
           when(b_.flags & RAVINE_RELAXED, Want::relaxed);
  }
  std::span<const double> weights() const {
    const bool has_hessian = b_.hessian || packed(&ravine_batch::packed_hessian);
    return {b_.weights, has_hessian ? size() * (1 + p_.constraint_count) : 0};
  }

 private:
  /// The batch of an older host ends before these.
  double* packed(detail::Field field) const {
    return detail::reaches(b_, detail::packed_batch_size) ? b_.*field : nullptr;
  }

  const ravine_problem& p_;
  const ravine_batch& b_;
};

/// A Shape and the function that evaluates it. Copies share both.
class Model {
 public:
  /// `evaluate` takes a `const Call&`. An exception fails its point, unless it is Broken.
  template <class Function>
  static Model pointwise(Shape shape, Function evaluate) {
    return batched(std::move(shape), [evaluate = std::move(evaluate)](const Batch& batch) mutable {
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const Call call = batch[i];
        try {
          evaluate(call);
        } catch (const Stopped&) {
          throw;
        } catch (const Broken&) {
          throw;
        } catch (...) {
          call.fail(detail::current_message());
        }
      }
    });
  }

  /// `evaluate` takes a `const Batch&`. Any exception fails the run.
  template <class Function>
  static Model batched(Shape shape, Function evaluate) {
    return Model(std::make_shared<State<Function>>(std::move(shape), std::move(evaluate)));
  }

  /// Offers a further extension, which a stage finds by Problem::extension. `extension` is a
  /// shared_ptr, or a plain pointer to something that outlives the model.
  template <class Pointer>
  Model& offer(std::string name, std::uint32_t revision, Pointer extension) {
    arrays_->offer(std::move(name), revision, std::move(extension));
    return *this;
  }

  const Shape& shape() const { return arrays_->shape(); }
  const ravine_problem* raw() const { return &arrays_->raw(); }

 private:
  /// Each function has an entry of its own, so that nothing stands between it and the host.
  template <class Function>
  struct State : detail::ShapeArrays {
    State(Shape shape, Function function)
        : ShapeArrays(std::move(shape)), evaluate(std::move(function)) {
      raw().evaluate = enter;
    }

    static ravine_code enter(const ravine_problem* problem, const ravine_batch* batch) noexcept {
      try {
        auto* arrays = static_cast<ShapeArrays*>(problem->self);
        static_cast<State*>(arrays)->evaluate(Batch(arrays->raw(), *batch));
        return RAVINE_OK;
      } catch (const Stopped&) {
        return RAVINE_STOP;
      } catch (...) {
        detail::tell(batch->why, detail::current_message());
        return RAVINE_ERROR;
      }
    }

    Function evaluate;
  };

  explicit Model(std::shared_ptr<detail::ShapeArrays> arrays) : arrays_(std::move(arrays)) {}

  std::shared_ptr<detail::ShapeArrays> arrays_;
};

}  // namespace ravine
