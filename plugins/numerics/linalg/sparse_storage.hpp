// What the two sparse factorisations share. It includes Eigen, so only they include it.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <memory>

#include "numerics/libraries/relay.hpp"
#include "numerics/linalg/eigen.hpp"
#include "numerics/linalg/sparse_factors.hpp"

namespace ravine {

/// With long indices, as a factor's count of entries may overflow an int before memory is checked.
using CompressedColumns = Eigen::SparseMatrix<double, Eigen::ColMajor, Eigen::Index>;
using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Eigen::Index>;

/// A matrix with fixed places, and where in it each of a list's entries goes.
struct SparseStorage {
  /// It always has a diagonal.
  SparseStorage(std::size_t n, std::span<const Entry> entries) : matrix(to_index(n), to_index(n)) {
    std::vector<Eigen::Triplet<double, Eigen::Index>> places;
    places.reserve(entries.size() + n);
    for (const Entry& e : entries) places.emplace_back(to_index(e.row), to_index(e.column), 1);
    for (std::size_t i = 0; i < n; ++i) places.emplace_back(to_index(i), to_index(i), 1);
    matrix.setFromTriplets(places.begin(), places.end());
    slots.reserve(places.size());
    for (const auto& place : places) {
      slots.push_back(&matrix.coeffRef(place.row(), place.col()) - matrix.valuePtr());
    }
  }

  /// Entry k of the list, which the diagonal follows.
  double& operator[](std::size_t k) { return matrix.valuePtr()[slots[k]]; }
  void clear() { matrix.coeffs().setZero(); }

  CompressedColumns matrix;
  std::vector<Eigen::Index> slots;
};

/// Calls `work(*state)`, aside if it `is_long`. The state then lives on if the stage does not.
template <class State, class Work>
void work_on(const Problem& problem, const std::shared_ptr<State>& state, bool is_long,
             const Work& work) {
  problem.poll();
  Relay::run(problem, is_long, [state, work](Relay&) { work(*state); });
}

}  // namespace ravine
