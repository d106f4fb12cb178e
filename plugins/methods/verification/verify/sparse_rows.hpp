// Single rows of a sparse matrix, which are the constraints' normals.
#pragma once

#include "numerics/linalg/sparse_matrix.hpp"

namespace ravine::verdict {

inline double row_times(const SparseMatrix& a, std::size_t j, View v) {
  double sum = 0;
  for (std::size_t k = a.pattern.begin(j); k < a.pattern.end(j); ++k) {
    sum += a.packed[k] * v[a.pattern.column(k)];
  }
  return sum;
}

/// v += factor * row j
inline void add_row(std::span<double> v, double factor, const SparseMatrix& a, std::size_t j) {
  for (std::size_t k = a.pattern.begin(j); k < a.pattern.end(j); ++k) {
    v[a.pattern.column(k)] += factor * a.packed[k];
  }
}

}  // namespace ravine::verdict
