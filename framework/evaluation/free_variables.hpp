// A problem without its fixed variables, as stages see it, and the way back to the whole one.
#pragma once

#include <array>
#include <ravine/shape.hpp>
#include <span>
#include <vector>

#include "evaluation/batch.hpp"

namespace ravine::host {

/// `shape`, which is settled, without its fixed variables. What its structure claims stays true.
Shape without_fixed_variables(Shape shape);

class FreeVariables {
 public:
  /// `whole` is settled, and outlives this object.
  explicit FreeVariables(const ravine_problem& whole);

  bool are_all() const { return index_.size() == whole_.n; }
  /// For each free variable, its place among all.
  const std::vector<std::size_t>& index() const { return index_; }

  Vector without_fixed(std::span<const double> whole) const;
  Vector with_fixed(std::span<const double> x) const;

  /// Copies the matrices of point `p`, as they are stored, without the fixed variables' entries.
  void narrow_matrices(const ravine_batch& wide, const ravine_batch& narrow, std::size_t p) const;
  /// The slope along a fixed variable may well be infinite: no stage sees it.
  bool has_finite_matrices(const ravine_batch& wide, std::size_t p) const;

 private:
  template <class Visit>
  void for_free_places(std::size_t matrix, const Visit& visit) const;
  std::size_t free_width(std::size_t matrix) const;

  Layout whole_;
  const double* start_;
  std::vector<std::size_t> index_;
  /// For each packed matrix, the entries that stay. Empty if all variables are free.
  std::array<std::vector<std::size_t>, matrix_count> kept_;
};

}  // namespace ravine::host
