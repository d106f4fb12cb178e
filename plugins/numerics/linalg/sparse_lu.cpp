// The columns are ordered by COLAMD, which bounds the fill whatever rows are chosen as pivots. A
// mesh's Jacobian has a symmetric pattern and a strong diagonal. It is ordered by AMD and keeps to
// its diagonal where it can, which halves its factors.
#include <Eigen/SparseLU>
#include <numeric>

#include "numerics/linalg/sparse_storage.hpp"

namespace ravine {
namespace {

/// Below this size even full factors take only some tens of milliseconds.
constexpr Eigen::Index most_rows_in_line = 500;
/// A diagonal entry is the pivot if it is this share of its column's largest.
constexpr double least_diagonal_share = 0.01;

bool is_nearly_symmetric(const Pattern& pattern) {
  std::size_t mirrored = 0;
  for (std::size_t i = 0; i < pattern.rows(); ++i) {
    if (pattern.find(i, i) == pattern.size()) return false;
    for (const std::size_t j : pattern.row(i)) {
      mirrored += pattern.find(j, i) < pattern.size() ? 1 : 0;
    }
  }
  return 4 * mirrored >= 3 * pattern.size();
}

}  // namespace

struct SparseLu::State {
  void analyse(const Pattern& pattern) {
    const std::size_t n = pattern.rows();
    std::vector<Entry> entries;
    for (std::size_t i = 0; i < n; ++i) {
      for (const std::size_t j : pattern.row(i)) entries.push_back({i, j, 0});
    }
    const CompressedColumns unordered = SparseStorage(n, entries).matrix;
    if (is_nearly_symmetric(pattern)) {
      Permutation inverse;
      Eigen::AMDOrdering<Eigen::Index>()(unordered, inverse);
      order = inverse.inverse();
      factors.isSymmetric(true);
      factors.setPivotThreshold(least_diagonal_share);
    } else {
      Eigen::COLAMDOrdering<Eigen::Index>()(unordered, order);
    }
    const auto place = [this](std::size_t i) {
      return static_cast<std::size_t>(order.indices()[to_index(i)]);
    };
    for (Entry& e : entries) e = {place(e.row), place(e.column), 0};
    storage = SparseStorage(n, entries);
    factors.analyzePattern(storage.matrix);
  }

  Permutation order;  ///< Of the rows and the columns alike.
  SparseStorage storage{0, {}};
  Eigen::SparseLU<CompressedColumns, Eigen::NaturalOrdering<Eigen::Index>> factors;
};

SparseLu::SparseLu(const Problem& problem, const Pattern& pattern)
    : problem_(problem), state_(std::make_shared<State>()) {
  work_on(problem, state_, to_index(pattern.rows()) > most_rows_in_line,
          [pattern](State& state) { state.analyse(pattern); });
}

bool SparseLu::factorise(View packed) {
  state_->storage.clear();
  for (std::size_t k = 0; k < packed.size(); ++k) state_->storage[k] = packed[k];
  work_on(problem_, state_, state_->order.size() > most_rows_in_line,
          [](State& state) { state.factors.factorize(state.storage.matrix); });
  return state_->factors.info() == Eigen::Success;
}

Vector SparseLu::solve(View b) const {
  const Eigen::VectorXd ordered = state_->order * as_eigen(b);
  const Eigen::VectorXd x = state_->factors.solve(ordered);
  return to_vector(state_->order.transpose() * x);
}

}  // namespace ravine
