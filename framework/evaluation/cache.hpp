// The values at points that were evaluated before.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/row_units.hpp"

namespace ravine::host {

/// For a cheap model, a ring where a new point takes the place of the oldest, so that memory stays
/// flat and is written in order. For a costly model, every point.
class Cache {
 public:
  Cache(const Layout& layout, bool keeps_all);

  std::uint64_t hash(const double* x) const;
  /// Fills in the status and the values of point `p`, if it is known.
  bool recall(std::uint64_t hash, const ravine_batch& batch, std::size_t p) const;
  void store(std::uint64_t hash, const ravine_batch& batch, std::size_t p, bool failed);
  /// The point stored last stays until another is pinned. Stages often return to the best point.
  void pin_last() { pinned_ = last_; }
  /// Restates all the values, whose rows were divided by `from`, as if they had been by `to`.
  void change_units(const RowUnits& from, const RowUnits& to);

 private:
  static constexpr std::size_t no_row = SIZE_MAX;
  struct Stored {
    std::uint64_t hash = 0;
    std::size_t row = no_row;
  };
  /// Where in the ring a point was put, which may since have been written over. It is small, so
  /// that all of them stay in the processor's nearest cache.
  struct Hint {
    std::uint16_t tag;  ///< The top of the hash.
    std::uint16_t row;
  };
  static constexpr std::size_t hint_count = 4096;
  using Hints = std::array<Hint, hint_count>;

  /// The one row that may hold the point with this hash.
  std::size_t likely_row(std::uint64_t hash) const;
  bool recall_row(std::size_t row, const ravine_batch& batch, std::size_t p) const;
  std::size_t own_row(std::uint64_t hash);
  std::size_t oldest_row(std::uint64_t hash);
  void widen_ring();

  Layout layout_;
  std::size_t width_;
  std::size_t ring_size_;  ///< 0 if it keeps all.
  Vector rows_;            ///< Each has x, then the values. A failed point's objective is NaN.
  std::unique_ptr<Hints> hints_;  ///< Not a vector, which clears them one at a time.
  std::unordered_map<std::uint64_t, std::size_t> index_;
  Stored last_;
  Stored pinned_;
};

}  // namespace ravine::host
