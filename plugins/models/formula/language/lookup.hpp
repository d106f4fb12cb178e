// Picks an item of a list by a position that is not known until the formulas are evaluated.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/graph.hpp"

namespace ravine::formula {

/// How far an index may be from a whole number, as 0.3/0.1 is.
inline constexpr double index_rounding = 1e-9;

class Lookup {
 public:
  explicit Lookup(std::vector<Term> items);

  /// `position` counts from 0. It is that of an item, or else NaN.
  Term at(Graph& graph, Term position) const;
  /// The operations that `at` adds for a position that is not known.
  std::int64_t cost() const { return table_ ? 1 : std::ssize(items_); }

 private:
  std::vector<Term> items_;
  Callee::Pointer table_;  ///< If all the items are known.
};

/// The position of `index` in the list `name`, of `count` items from `first` on. Where there is no
/// such item it has no value, and says why.
Term position_of(Graph& graph, Term index, const std::string& name, std::int64_t first,
                 std::size_t count);

}  // namespace ravine::formula
