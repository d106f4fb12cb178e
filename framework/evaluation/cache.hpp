// The values at points that were evaluated before.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "evaluation/batch.hpp"

namespace ravine::host {

/// For a cheap model, a fixed table where a new point takes the place of an old one, so that
/// memory stays flat. For a costly model, every point.
class Cache {
 public:
  Cache(const Layout& layout, bool keeps_all);

  std::uint64_t hash(const double* x) const;
  /// Fills in the status and the values of point `p`, if it is known.
  bool recall(std::uint64_t hash, const ravine_batch& batch, std::size_t p) const;
  void store(std::uint64_t hash, const ravine_batch& batch, std::size_t p, bool failed);
  /// The point stored last stays until another is pinned. Stages often return to the best point.
  void pin_last() { pinned_ = last_; }

 private:
  struct Slot {
    std::uint64_t hash = 0;
    bool used = false;
    bool failed = false;
  };

  std::size_t own_slot(std::uint64_t hash);
  bool holds(std::size_t slot, std::uint64_t hash, const double* x) const;

  Layout layout_;
  std::size_t width_;
  bool keeps_all_;
  std::vector<Slot> slots_;
  Vector numbers_;  ///< For each slot: x, then the values.
  std::unordered_map<std::uint64_t, std::size_t> index_;
  std::size_t pinned_ = SIZE_MAX;
  std::size_t last_ = 0;
};

}  // namespace ravine::host
