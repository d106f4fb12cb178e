// A packed matrix with its pattern, and the arithmetic of algebra.hpp for it.
#pragma once

#include <ravine/structure.hpp>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

struct SparseMatrix {
  Pattern pattern;
  std::size_t columns = 0;
  Vector packed;

  std::size_t rows() const { return pattern.rows(); }
  /// Calls `use(row, column, entry)` for each entry, which it may change.
  template <class Use>
  void for_each(Use use) {
    for (std::size_t i = 0; i < rows(); ++i) {
      for (auto k = pattern.begin(i); k < pattern.end(i); ++k) use(i, pattern.column(k), packed[k]);
    }
  }
  template <class Use>
  void for_each(Use use) const {
    for (std::size_t i = 0; i < rows(); ++i) {
      for (auto k = pattern.begin(i); k < pattern.end(i); ++k) use(i, pattern.column(k), packed[k]);
    }
  }
  void scale_columns(View factors);
  /// The largest absolute value in each row.
  Vector row_sizes() const;
};

Vector operator*(const SparseMatrix& a, View x);
/// Aᵀx
Vector transposed_times(const SparseMatrix& a, View x);
/// A x, for the symmetric matrix of which `lower` is the lower triangle.
Vector symmetric_times(const SparseMatrix& lower, View x);

/// 1 at each of the `places` among n, and otherwise 0.
Vector indicator(std::span<const std::size_t> places, std::size_t n);
Vector items_at(View v, std::span<const std::size_t> places);

}  // namespace ravine
