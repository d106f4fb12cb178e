#include "evaluation/free_variables.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

constexpr std::size_t fixed_place = SIZE_MAX;

/// `places` has each variable's place among the free ones. A Hessian loses rows as well.
Pattern without_fixed_entries(const Pattern& whole, const Pattern::Indices& places,
                              bool is_hessian) {
  if (!whole) return {};
  Pattern::Indices starts{0};
  Pattern::Indices columns;
  for (std::size_t row = 0; row < whole.rows(); ++row) {
    if (is_hessian && places[row] == fixed_place) continue;
    for (const std::size_t i : whole.row(row)) {
      if (places[i] != fixed_place) columns.push_back(places[i]);
    }
    starts.push_back(columns.size());
  }
  return {std::move(starts), std::move(columns)};
}

}  // namespace

Shape without_fixed_variables(Shape shape) {
  const auto is_fixed = [](const Variable& v) { return v.lower == v.upper; };
  Structure& s = shape.structure;
  Pattern::Indices places;
  std::vector<bool> relaxable;
  for (std::size_t i = 0, free = 0; i < shape.variables.size(); ++i) {
    places.push_back(is_fixed(shape.variables[i]) ? fixed_place : free++);
    if (places[i] != fixed_place && !s.relaxable.empty()) relaxable.push_back(s.relaxable[i]);
  }
  if (std::erase_if(shape.variables, is_fixed) == 0) return shape;
  s.relaxable = std::move(relaxable);
  for (Pattern* pattern : {&s.gradient, &s.constraint_jacobian, &s.residual_jacobian, &s.hessian})
    *pattern = without_fixed_entries(*pattern, places, pattern == &s.hessian);
  return shape;
}

FreeVariables::FreeVariables(const ravine_problem& whole) : whole_(whole), start_(whole.start) {
  const auto is_free = [&](std::size_t i) { return whole.lower[i] != whole.upper[i]; };
  for (std::size_t i = 0; i < whole_.n; ++i) {
    if (is_free(i)) index_.push_back(i);
  }
  for (std::size_t m = 0; !are_all() && m < matrix_count; ++m) {
    for (std::size_t row = 0; whole_.is_packed(m) && row < whole_.height(m); ++row) {
      if (m == hessian_matrix && !is_free(row)) continue;
      whole_.for_row(m, row, [&](std::size_t i, std::size_t k) {
        if (is_free(i)) kept_[m].push_back(k);
      });
    }
  }
}

Vector FreeVariables::without_fixed(std::span<const double> whole) const {
  Vector x(index_.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = whole[index_[i]];
  return x;
}

Vector FreeVariables::with_fixed(std::span<const double> x) const {
  Vector whole(start_, start_ + whole_.n);
  for (std::size_t i = 0; i < x.size(); ++i) whole[index_[i]] = x[i];
  return whole;
}

/// Calls `visit(place)`, in order, for the entries of a stored matrix that stages see.
template <class Visit>
void FreeVariables::for_free_places(std::size_t matrix, const Visit& visit) const {
  if (are_all()) {
    for (std::size_t k = 0, all = free_width(matrix); k < all; ++k) visit(k);
  } else if (whole_.is_packed(matrix)) {
    for (const std::size_t k : kept_[matrix]) visit(k);
  } else {
    const bool is_hessian = matrix == hessian_matrix;
    for (std::size_t row = 0; row < (is_hessian ? index_.size() : whole_.rows[matrix]); ++row) {
      for (const std::size_t i : index_) visit((is_hessian ? index_[row] : row) * whole_.n + i);
    }
  }
}

std::size_t FreeVariables::free_width(std::size_t matrix) const {
  if (are_all()) return whole_.width(whole_.stored(matrix));
  if (whole_.is_packed(matrix)) return kept_[matrix].size();
  return (matrix == hessian_matrix ? index_.size() : whole_.rows[matrix]) * index_.size();
}

void FreeVariables::narrow_matrices(const ravine_batch& wide, const ravine_batch& narrow,
                                    std::size_t p) const {
  for (std::size_t m = 0; m < matrix_count; ++m) {
    const std::span<const double> from = whole_.entries(wide, m, p);
    if (from.empty()) continue;
    double* to = narrow.*whole_.stored(m) + p * free_width(m);
    for_free_places(m, [&](std::size_t k) { *to++ = from[k]; });
  }
}

bool FreeVariables::has_finite_matrices(const ravine_batch& wide, std::size_t p) const {
  bool are_finite = true;
  for (std::size_t m = 0; m < matrix_count; ++m) {
    const std::span<const double> entries = whole_.entries(wide, m, p);
    if (!entries.empty())
      for_free_places(m, [&](std::size_t k) { are_finite &= std::isfinite(entries[k]); });
  }
  return are_finite;
}

}  // namespace ravine::host
