// The entries of a sparse matrix in the order in which an embedding program lists them.
#pragma once

#include <ravine/structure.hpp>
#include <vector>

namespace ravine::host {

/// They come in any order, and those that have the same place add up.
class ListedEntries {
 public:
  struct Entry {
    std::size_t row;
    std::size_t column;
    std::size_t place = 0;  ///< In the packed matrix that has its row.
  };

  void add(std::size_t row, std::size_t column) { entries_.push_back({row, column}); }
  /// Throws std::invalid_argument for an entry outside a matrix of this size, called `name`.
  void check(std::size_t rows, std::size_t columns, const char* name) const;
  /// Makes a matrix of `count` rows from `first` on, and gives their entries their places in it.
  Pattern pack(std::size_t first, std::size_t count);

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

}  // namespace ravine::host
