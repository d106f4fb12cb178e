#include "numerics/linalg/sparse_matrix.hpp"

namespace ravine {

void SparseMatrix::scale_columns(View factors) {
  for (std::size_t k = 0; k < packed.size(); ++k) packed[k] *= factors[pattern.column(k)];
}

Vector SparseMatrix::row_sizes() const {
  Vector sizes(rows());
  for (std::size_t i = 0; i < rows(); ++i) {
    sizes[i] = max_norm(View(packed).subspan(pattern.begin(i), pattern.row(i).size()));
  }
  return sizes;
}

Vector operator*(const SparseMatrix& a, View x) {
  Vector image(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (auto k = a.pattern.begin(i); k < a.pattern.end(i); ++k) {
      image[i] += a.packed[k] * x[a.pattern.column(k)];
    }
  }
  return image;
}

Vector transposed_times(const SparseMatrix& a, View x) {
  Vector image(a.columns);
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (auto k = a.pattern.begin(i); k < a.pattern.end(i); ++k) {
      image[a.pattern.column(k)] += a.packed[k] * x[i];
    }
  }
  return image;
}

Vector symmetric_times(const SparseMatrix& lower, View x) {
  Vector image = lower * x;
  for (std::size_t i = 0; i < lower.rows(); ++i) {
    for (auto k = lower.pattern.begin(i); k < lower.pattern.end(i); ++k) {
      if (const std::size_t j = lower.pattern.column(k); j != i) image[j] += lower.packed[k] * x[i];
    }
  }
  return image;
}

Vector indicator(std::span<const std::size_t> places, std::size_t n) {
  Vector v(n);
  for (const std::size_t i : places) v[i] = 1;
  return v;
}

Vector items_at(View v, std::span<const std::size_t> places) {
  Vector items;
  items.reserve(places.size());
  for (const std::size_t i : places) items.push_back(v[i]);
  return items;
}

}  // namespace ravine
