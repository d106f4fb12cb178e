// The arrays of a ravine_batch, as a table that the host can loop over.
#pragma once

#include <ravine/plugin.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <ravine/layout.hpp>
#include <ravine/point.hpp>
#include <span>
#include <vector>

namespace ravine::host {

using detail::answer_fields;
using detail::Field;

/// A point's values come in four groups, each with its own array and its own Jacobian.
inline constexpr std::size_t group_count = 4;
inline constexpr std::array<Field, group_count> value_fields{
    &ravine_batch::objective, &ravine_batch::constraints, &ravine_batch::residuals,
    &ravine_batch::outputs};
inline constexpr std::array<Field, group_count> jacobian_fields{
    &ravine_batch::gradient, &ravine_batch::constraint_jacobian, &ravine_batch::residual_jacobian,
    &ravine_batch::output_jacobian};

/// The matrices are those four Jacobians, and then the Hessian. Three of them can be packed.
inline constexpr std::size_t hessian_matrix = group_count;
inline constexpr std::size_t matrix_count = group_count + 1;
inline constexpr std::array<Field, matrix_count> dense_fields{
    jacobian_fields[0], jacobian_fields[1], jacobian_fields[2], jacobian_fields[3],
    &ravine_batch::hessian};
inline constexpr std::array<Field, matrix_count> packed_fields{
    nullptr, &ravine_batch::packed_constraint_jacobian, &ravine_batch::packed_residual_jacobian,
    nullptr, &ravine_batch::packed_hessian};

/// A problem's sizes, and how it stores its matrices. It points into the problem's patterns.
struct Layout {
  explicit Layout(const ravine_problem& p);

  std::size_t value_count() const { return rows[0] + rows[1] + rows[2] + rows[3]; }
  std::size_t weight_count() const { return rows[0] + rows[1]; }
  /// The length of an array of answers, for one point.
  std::size_t width(Field field) const { return widths[detail::index_of(field)]; }
  /// The numbers that a batch like this one holds for each point.
  std::size_t width(const ravine_batch& like) const;

  std::size_t height(std::size_t matrix) const {
    return matrix == hessian_matrix ? n : rows[matrix];
  }
  bool has_pattern(std::size_t matrix) const { return patterns[matrix].row_starts != nullptr; }
  bool is_packed(std::size_t matrix) const {
    return has_pattern(matrix) && packed_fields[matrix] != nullptr;
  }
  /// The array in which the problem itself gives a matrix.
  Field stored(std::size_t matrix) const {
    return is_packed(matrix) ? packed_fields[matrix] : dense_fields[matrix];
  }
  /// That array of one point. Empty if the batch lacks it.
  std::span<double> entries(const ravine_batch& batch, std::size_t matrix,
                            std::size_t point) const {
    const std::size_t each = batch.*stored(matrix) != nullptr ? width(stored(matrix)) : 0;
    return {batch.*stored(matrix) + point * each, each};
  }
  /// Calls `visit(column, place)` along a row of that array.
  template <class Visit>
  void for_row(std::size_t matrix, std::size_t row, const Visit& visit) const {
    if (is_packed(matrix)) {
      const ravine_pattern& p = patterns[matrix];
      for (std::size_t k = p.row_starts[row]; k < p.row_starts[row + 1]; ++k)
        visit(p.columns[k], k);
    } else {
      for (std::size_t i = 0; i < n; ++i) visit(i, row * n + i);
    }
  }

  std::size_t n;
  std::array<std::size_t, group_count> rows;
  bool has_only_objective;
  detail::Widths widths;
  std::array<ravine_pattern, matrix_count> patterns{};
};

inline bool wants_matrix(const ravine_batch& b, std::size_t matrix) {
  return b.*dense_fields[matrix] != nullptr ||
         (packed_fields[matrix] != nullptr && b.*packed_fields[matrix] != nullptr);
}

/// One test for all the arrays, because every call of a cheap model makes it.
template <class... Arrays>
bool is_any_set(Arrays... arrays) {
  return (reinterpret_cast<std::uintptr_t>(arrays) | ...) != 0;
}

inline bool wants_gradients(const ravine_batch& b) {
  return is_any_set(b.gradient, b.constraint_jacobian, b.residual_jacobian, b.output_jacobian,
                    b.packed_constraint_jacobian, b.packed_residual_jacobian);
}
inline bool wants_hessian(const ravine_batch& b) { return is_any_set(b.hessian, b.packed_hessian); }
inline bool wants_derivatives(const ravine_batch& b) {
  return wants_gradients(b) || wants_hessian(b);
}

/// The `size` that a problem is told: no more than the fields in use. An older plugin may copy the
/// batch, `size` and all, into its own shorter struct and hand that back.
inline std::size_t size_in_use(const ravine_batch& b) {
  return is_any_set(b.packed_constraint_jacobian, b.packed_residual_jacobian, b.packed_hessian)
             ? detail::packed_batch_size
             : detail::first_batch_size;
}

/// In a batch that only says what is wanted, any pointer asks for its array.
inline void ask_for(ravine_batch& like, Field field) {
  static double never_read = 0;
  like.*field = &never_read;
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
  for (std::size_t a = 0; a < answer_fields.size(); ++a)
    advance(batch.*answer_fields[a], layout.widths[a]);
  advance(batch.weights, layout.weight_count());
  return batch;
}

/// The first point of `batch`, without its derivatives.
inline ravine_batch values_of_first(const ravine_batch& batch, const ravine_sink* why) {
  return {.size = detail::first_batch_size,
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
          .why = why,
          .packed_constraint_jacobian = nullptr,
          .packed_residual_jacobian = nullptr,
          .packed_hessian = nullptr};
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

  /// Keeps the memory. Every status becomes RAVINE_POINT_OK. Throws std::runtime_error for a size
  /// that memory cannot hold.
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
