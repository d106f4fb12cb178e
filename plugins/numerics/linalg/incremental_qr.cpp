// Householder's QR factorisation, applied to R stacked on one block of rows after another. A block
// stays in the processor's cache, and A is read once and never copied whole.
#include "numerics/linalg/incremental_qr.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {
namespace {

constexpr std::size_t block_height = 256;
/// A column of which no more than this share is left depends on those before it.
constexpr double least_share = 1e-14;

/// Folds column k of a block into row k of the triangle. The block's columns are the rows of
/// `block`, with b as the last.
void reflect(IncrementalQR& qr, Matrix& block, std::size_t k, double column_length) {
  const std::size_t n = qr.offset.size();
  const double pivot = qr.factor(k, k);
  const double below = norm(block.row(k));
  if (below == 0 || (pivot == 0 && below <= least_share * column_length)) return;

  // The reflector is I - weight (1, v)(1, v)ᵀ.
  const double diagonal = -std::copysign(std::hypot(pivot, below), pivot);
  const double weight = (diagonal - pivot) / diagonal;
  const std::span<double> v = block.row(k);
  const double inverse = 1 / (pivot - diagonal);
  if (!std::isfinite(inverse)) return;  // The column is all but zero.
  for (double& entry : v) entry *= inverse;
  qr.factor(k, k) = diagonal;
  for (std::size_t j = k + 1; j <= n; ++j) {
    double& top = j < n ? qr.factor(k, j) : qr.offset[k];
    const double share = weight * (top + dot(v, block.row(j)));
    top -= share;
    if (share != 0) add_scaled(block.row(j), -share, v);
  }
}

}  // namespace

void IncrementalQR::absorb(const Matrix& a, View b) {
  const std::size_t n = offset.size();
  Matrix block;
  Vector lengths(n);
  for (std::size_t first = 0; first < a.rows(); first += block_height) {
    block.reshape(n + 1, std::min(block_height, a.rows() - first));
    for (std::size_t i = 0; i < block.columns(); ++i) {
      for (std::size_t j = 0; j < n; ++j) block(j, i) = a(first + i, j);
      block(n, i) = b[first + i];
    }
    for (std::size_t k = 0; k < n; ++k) lengths[k] = factor(k, k) == 0 ? norm(block.row(k)) : 0;
    for (std::size_t k = 0; k < n; ++k) reflect(*this, block, k, lengths[k]);
  }
}

bool IncrementalQR::is_singular() const {
  for (std::size_t k = 0; k < offset.size(); ++k) {
    if (factor(k, k) == 0) return true;
  }
  return false;
}

Vector IncrementalQR::solve(Vector v) const {
  for (std::size_t k = v.size(); k-- > 0;) {
    v[k] = (v[k] - dot(factor.row(k).subspan(k + 1), View(v).subspan(k + 1))) / factor(k, k);
  }
  return v;
}

Vector IncrementalQR::solve_transposed(Vector v) const {
  for (std::size_t k = 0; k < v.size(); ++k) {
    v[k] /= factor(k, k);
    add_scaled(std::span(v).subspan(k + 1), -v[k], factor.row(k).subspan(k + 1));
  }
  return v;
}

}  // namespace ravine
