// One long row would fill JᵀJ. So with S the short rows and L the long ones, the matrix that is
// factorised is [SᵀS + λI, Lᵀ; L, -I], which is quasi-definite.
//
// Forming JᵀJ squares the condition. A step of refinement, with J itself, wins back some digits.
#include "numerics/linalg/normal_equations.hpp"

#include <algorithm>

namespace ravine {
namespace {

constexpr std::size_t longest_short_row = 40;
/// Of each diagonal entry: just above the rounding of the factorisation.
constexpr double trace_of_damping = 8 * epsilon;

}  // namespace

void NormalEquations::assign(SparseMatrix jacobian) {
  jacobian_ = std::move(jacobian);
  const auto& [pattern, n, packed] = jacobian_;
  entries_.clear();
  squared_columns_.assign(n, 0);
  std::size_t size = n;
  for (std::size_t i = 0; i < pattern.rows(); ++i) {
    const bool is_long = pattern.row(i).size() > longest_short_row;
    for (auto k = pattern.begin(i); k < pattern.end(i); ++k) {
      squared_columns_[pattern.column(k)] += packed[k] * packed[k];
      if (is_long) entries_.push_back({size, pattern.column(k), packed[k]});
      for (auto l = pattern.begin(i); l <= k && !is_long; ++l) {
        entries_.push_back({pattern.column(k), pattern.column(l), packed[k] * packed[l]});
      }
    }
    if (!is_long) continue;
    entries_.push_back({size, size, -1});
    ++size;
  }
  added_.resize(size);
  if (!factors_) factors_.emplace(problem_, size, entries_);
}

bool NormalEquations::factorise(double damping) {
  for (std::size_t j = 0; j < squared_columns_.size(); ++j) {
    // A column of zeros is apart from the rest, and any pivot will do for it.
    added_[j] = damping + (squared_columns_[j] > 0 ? trace_of_damping * squared_columns_[j] : 1);
  }
  return factors_->factorise(entries_, added_);
}

Vector NormalEquations::solve(View b) const {
  const Vector x = solve_once(b);
  Vector missing = to_vector(b) - transposed_times(jacobian_, jacobian_ * x);
  for (std::size_t j = 0; j < x.size(); ++j) missing[j] -= added_[j] * x[j];
  return solve_once(missing) + x;
}

Vector NormalEquations::solve_once(View b) const {
  Vector padded = to_vector(b);
  padded.resize(added_.size());
  Vector x = factors_->solve(padded);
  x.resize(b.size());
  return x;
}

}  // namespace ravine
