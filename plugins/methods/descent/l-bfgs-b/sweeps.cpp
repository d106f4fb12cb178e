// Both work block by block, so that the short list of vectors stays in the fastest cache while the
// rows stream past. Sums are formed in four fixed lanes, so every processor gives the same bits.
#include "sweeps.hpp"

#include <algorithm>
#include <cstring>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define RAVINE_WIDEST_REGISTERS __attribute__((target_clones("avx2", "default")))
#else
#define RAVINE_WIDEST_REGISTERS
#endif

namespace ravine::lbfgsb {
namespace {

constexpr std::size_t block = 512;
constexpr std::size_t width = 4;
using Lanes = double __attribute__((vector_size(width * sizeof(double))));

RAVINE_WIDEST_REGISTERS
void multiply_block(const double* row, const double* a, const double* b, const double* c,
                    std::size_t count, std::array<double, 3>& products) {
  Lanes with_a{}, with_b{}, with_c{};
  std::size_t i = 0;
  for (Lanes entries, factors; i + width <= count; i += width) {
    std::memcpy(&entries, row + i, sizeof entries);
    std::memcpy(&factors, a + i, sizeof factors);
    with_a += entries * factors;
    std::memcpy(&factors, b + i, sizeof factors);
    with_b += entries * factors;
    std::memcpy(&factors, c + i, sizeof factors);
    with_c += entries * factors;
  }
  for (std::size_t lane = 0; lane < width; ++lane) {
    products[0] += with_a[lane];
    products[1] += with_b[lane];
    products[2] += with_c[lane];
  }
  for (; i < count; ++i) {
    products[0] += row[i] * a[i];
    products[1] += row[i] * b[i];
    products[2] += row[i] * c[i];
  }
}

RAVINE_WIDEST_REGISTERS
void accumulate_block(const double* row, double weight, std::size_t count, double* sum) {
  std::size_t i = 0;
  for (Lanes entries, sums; i + width <= count; i += width) {
    std::memcpy(&entries, row + i, sizeof entries);
    std::memcpy(&sums, sum + i, sizeof sums);
    sums += weight * entries;
    std::memcpy(sum + i, &sums, sizeof sums);
  }
  for (; i < count; ++i) sum[i] += weight * row[i];
}

}  // namespace

void multiply(std::span<const Vector> rows, const std::array<View, 3>& vectors,
              std::span<std::array<double, 3>> products) {
  std::fill(products.begin(), products.end(), std::array<double, 3>{});
  const std::size_t n = vectors[0].size();
  for (std::size_t first = 0; first < n; first += block) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k].empty()) continue;
      multiply_block(&rows[k][first], &vectors[0][first], &vectors[1][first], &vectors[2][first],
                     std::min(block, n - first), products[k]);
    }
  }
}

void accumulate(std::span<const Vector> rows, View weights, std::span<double> sum) {
  for (std::size_t first = 0; first < sum.size(); first += block) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k].empty()) continue;
      accumulate_block(&rows[k][first], weights[k], std::min(block, sum.size() - first),
                       &sum[first]);
    }
  }
}

}  // namespace ravine::lbfgsb
