#include "evaluation/storage.hpp"

#include <algorithm>

namespace ravine::host {
namespace {

void unpack(const double* packed, const Layout& layout, std::size_t matrix, double* dense) {
  const std::size_t n = layout.n;
  std::fill_n(dense, layout.height(matrix) * n, 0);
  for (std::size_t row = 0; row < layout.height(matrix); ++row) {
    layout.for_row(matrix, row, [&](std::size_t column, std::size_t k) {
      dense[row * n + column] = packed[k];
      if (matrix == hessian_matrix) dense[column * n + row] = packed[k];
    });
  }
}

void take_lower_triangle(const double* dense, std::size_t n, double* packed) {
  for (std::size_t row = 0; row < n; ++row) packed = std::copy_n(dense + row * n, row + 1, packed);
}

}  // namespace

bool is_as_stored(const ravine_batch& batch, const Layout& layout) {
  for (std::size_t m = 0; m < matrix_count; ++m) {
    const Field other = layout.is_packed(m) ? dense_fields[m] : packed_fields[m];
    if (other != nullptr && batch.*other != nullptr) return false;
  }
  return true;
}

ravine_batch as_stored(const ravine_batch& batch, const Layout& layout) {
  ravine_batch like{};
  like.flags = batch.flags;
  like.why = batch.why;
  for (std::size_t m = 0; m < matrix_count; ++m) {
    if (wants_matrix(batch, m)) ask_for(like, layout.stored(m));
  }
  return like;
}

void convert_matrices(const ravine_batch& stored, const ravine_batch& to, std::size_t p,
                      const Layout& layout) {
  for (std::size_t m = 0; m < matrix_count; ++m) {
    const std::span<const double> from = layout.entries(stored, m, p);
    for (const Field field : {dense_fields[m], packed_fields[m]}) {
      if (field == nullptr || to.*field == nullptr) continue;
      double* into = to.*field + p * layout.width(field);
      if (layout.is_packed(m) && field == dense_fields[m]) {
        unpack(from.data(), layout, m, into);
      } else if (!layout.is_packed(m) && field == &ravine_batch::packed_hessian) {
        take_lower_triangle(from.data(), layout.n, into);
      } else {
        std::copy(from.begin(), from.end(), into);
      }
    }
  }
}

}  // namespace ravine::host
