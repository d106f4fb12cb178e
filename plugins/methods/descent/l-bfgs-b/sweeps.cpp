// Both work block by block, so that the short list of vectors stays in the cache while the
// columns stream past. Sums are formed in four fixed lanes, so every processor gives the same bits.
#include "sweeps.hpp"

#include <algorithm>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define RAVINE_WIDEST_REGISTERS __attribute__((target_clones("avx2", "default")))
#else
#define RAVINE_WIDEST_REGISTERS
#endif

namespace ravine::lbfgsb {
namespace {

constexpr std::size_t block = 4096;
constexpr std::size_t width = 4;
/// Four numbers in a row, anywhere in an array.
using Lanes
    [[gnu::vector_size(width * sizeof(double)), gnu::aligned(alignof(double)), gnu::may_alias]] =
        double;

const Lanes& lanes_at(const double* numbers) { return *reinterpret_cast<const Lanes*>(numbers); }

RAVINE_WIDEST_REGISTERS
void multiply_block(const double* y, const double* s, const std::array<const double*, 3>& vectors,
                    std::size_t count, Products& with_y, Products& with_s) {
  const auto [a, b, c] = vectors;
  Lanes ya{}, yb{}, yc{}, sa{}, sb{}, sc{};
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    ya += lanes_at(y + i) * lanes_at(a + i);
    yb += lanes_at(y + i) * lanes_at(b + i);
    yc += lanes_at(y + i) * lanes_at(c + i);
    sa += lanes_at(s + i) * lanes_at(a + i);
    sb += lanes_at(s + i) * lanes_at(b + i);
    sc += lanes_at(s + i) * lanes_at(c + i);
  }
  const auto total = [](const Lanes& sums) { return (sums[0] + sums[1]) + (sums[2] + sums[3]); };
  with_y = {with_y[0] + total(ya), with_y[1] + total(yb), with_y[2] + total(yc)};
  with_s = {with_s[0] + total(sa), with_s[1] + total(sb), with_s[2] + total(sc)};
  for (; i < count; ++i) {
    for (std::size_t j = 0; j < vectors.size(); ++j) {
      with_y[j] += y[i] * vectors[j][i];
      with_s[j] += s[i] * vectors[j][i];
    }
  }
}

RAVINE_WIDEST_REGISTERS
void accumulate_block(const double* y, const double* s, double y_weight, double s_weight,
                      std::size_t count, double* sum) {
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    *reinterpret_cast<Lanes*>(sum + i) += y_weight * lanes_at(y + i) + s_weight * lanes_at(s + i);
  }
  for (; i < count; ++i) sum[i] += y_weight * y[i] + s_weight * s[i];
}

}  // namespace

void multiply(std::span<const Vector> columns, const std::array<View, 3>& vectors,
              std::span<Products> products) {
  std::fill(products.begin(), products.end(), Products{});
  const std::size_t n = vectors[0].size();
  for (std::size_t first = 0; first < n; first += block) {
    const std::array parts{&vectors[0][first], &vectors[1][first], &vectors[2][first]};
    for (std::size_t y = 0, s = columns.size() / 2; s < columns.size(); ++y, ++s) {
      if (columns[y].empty()) continue;
      multiply_block(&columns[y][first], &columns[s][first], parts, std::min(block, n - first),
                     products[y], products[s]);
    }
  }
}

void accumulate(std::span<const Vector> columns, View weights, std::span<double> sum) {
  // Backwards, to begin with what `multiply` has left in the cache.
  for (std::size_t end = sum.size(); end > 0;) {
    const std::size_t count = std::min(block, end);
    end -= count;
    for (std::size_t y = 0, s = columns.size() / 2; s < columns.size(); ++y, ++s) {
      if (columns[y].empty()) continue;
      accumulate_block(&columns[y][end], &columns[s][end], weights[y], weights[s], count,
                       &sum[end]);
    }
  }
}

}  // namespace ravine::lbfgsb
