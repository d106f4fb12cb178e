// Groups of variables that one difference can move together, because no function depends on two
// of a group: the method of Curtis, Powell and Reid.
#pragma once

#include <ravine/plugin.h>
#include <ravine/structure.h>

#include <cstddef>
#include <span>
#include <vector>

namespace ravine::host {

/// A pattern read by columns.
class Columns {
 public:
  struct Entry {
    std::size_t row;
    std::size_t place;  ///< In the packed matrix.
  };

  Columns() = default;
  Columns(const ravine_pattern& pattern, std::size_t n);

  std::span<const Entry> operator[](std::size_t i) const {
    return {entries_.data() + starts_[i], starts_[i + 1] - starts_[i]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<Entry> entries_;
};

class Colouring {
 public:
  using Group = std::span<const std::size_t>;

  /// No row of these patterns has two variables of one colour. With no pattern at all, each
  /// variable has a colour of its own. It takes time in proportion to the entries.
  Colouring(std::span<const ravine_pattern> patterns, std::size_t n);

  std::size_t size() const { return starts_.size() - 1; }
  Group operator[](std::size_t colour) const {
    return {variables_.data() + starts_[colour], starts_[colour + 1] - starts_[colour]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> variables_;
};

}  // namespace ravine::host
