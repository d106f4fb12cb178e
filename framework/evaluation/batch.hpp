// The arrays of a ravine_batch, as a table that the host can loop over.
#pragma once

#include <ravine/plugin.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <ravine/point.hpp>
#include <span>
#include <vector>

namespace ravine::host {

using Field = double* ravine_batch::*;

/// A point's values come in four groups, each with its own array and its own Jacobian.
inline constexpr std::size_t group_count = 4;
inline constexpr std::array<Field, group_count> value_fields{
    &ravine_batch::objective, &ravine_batch::constraints, &ravine_batch::residuals,
    &ravine_batch::outputs};
inline constexpr std::array<Field, group_count> jacobian_fields{
    &ravine_batch::gradient, &ravine_batch::constraint_jacobian, &ravine_batch::residual_jacobian,
    &ravine_batch::output_jacobian};

/// A problem's sizes.
struct Layout {
  explicit Layout(const ravine_problem& p)
      : n(p.variable_count),
        rows{1, p.constraint_count, p.residual_count, p.output_count},
        has_only_objective(value_count() == 1) {}

  std::size_t value_count() const { return rows[0] + rows[1] + rows[2] + rows[3]; }
  std::size_t weight_count() const { return rows[0] + rows[1]; }

  std::size_t n;
  std::array<std::size_t, group_count> rows;
  bool has_only_objective;
};

inline bool wants_gradients(const ravine_batch& b) {
  return b.gradient != nullptr || b.constraint_jacobian != nullptr ||
         b.residual_jacobian != nullptr || b.output_jacobian != nullptr;
}

inline bool wants_derivatives(const ravine_batch& b) {
  return wants_gradients(b) || b.hessian != nullptr;
}

/// The part of `batch` from point `first` on.
inline ravine_batch slice(ravine_batch batch, const Layout& layout, std::size_t first,
                          std::size_t count) {
  batch.count = count;
  if (first == 0) return batch;
  const auto advance = [first](auto*& array, std::size_t width) {
    if (array != nullptr) array += first * width;
  };
  advance(batch.x, layout.n);
  advance(batch.status, 1);
  for (std::size_t g = 0; g < group_count; ++g) {
    advance(batch.*value_fields[g], layout.rows[g]);
    advance(batch.*jacobian_fields[g], layout.rows[g] * layout.n);
  }
  advance(batch.hessian, layout.n * layout.n);
  advance(batch.weights, layout.weight_count());
  return batch;
}

/// The first point of `batch`, without its derivatives.
inline ravine_batch values_of_first(const ravine_batch& batch, const ravine_sink* why) {
  return {.size = sizeof(ravine_batch),
          .count = 1,
          .flags = 0,
          .x = batch.x,
          .status = batch.status,
          .objective = batch.objective,
          .constraints = batch.constraints,
          .residuals = batch.residuals,
          .outputs = batch.outputs,
          .gradient = nullptr,
          .constraint_jacobian = nullptr,
          .residual_jacobian = nullptr,
          .output_jacobian = nullptr,
          .hessian = nullptr,
          .weights = nullptr,
          .why = why};
}

/// A batch that owns its arrays: all the values, and the derivatives that `like` has.
class OwnedBatch {
 public:
  OwnedBatch() = default;
  OwnedBatch(const Layout& layout, std::size_t count, const ravine_batch& like = {}) {
    reset(layout, count, like);
  }
  OwnedBatch(OwnedBatch&&) = default;
  OwnedBatch& operator=(OwnedBatch&&) = default;

  /// Keeps the memory. Every status becomes RAVINE_POINT_OK.
  void reset(const Layout& layout, std::size_t count, const ravine_batch& like = {});

  const ravine_batch& operator*() const { return batch_; }
  const ravine_batch* operator->() const { return &batch_; }
  std::span<double> x(std::size_t point) { return {numbers_.data() + point * n_, n_}; }
  double* weights() { return weights_; }

 private:
  ravine_batch batch_{};
  std::size_t n_ = 0;
  Vector numbers_;
  double* weights_ = nullptr;
  std::vector<std::int32_t> status_;
};

/// Copies the status and the values of one point, into those arrays that `to` has.
void copy_values(const ravine_batch& from, std::size_t from_point, const ravine_batch& to,
                 std::size_t to_point, const Layout& layout);

}  // namespace ravine::host
