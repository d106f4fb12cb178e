// Turns bound syntax into terms of a graph: ranges are unrolled and indices looked up.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "engine/graph.hpp"
#include "language/scope.hpp"
#include "language/syntax.hpp"

namespace ravine::formula {

/// The most numbers, names and operations that a problem's formulas may have, all written out.
inline constexpr std::int64_t unrolled_limit = 30'000'000;

/// Its functions throw BadInput.
class Unroller {
 public:
  explicit Unroller(Graph& graph) : graph_(graph) {}

  Term unroll(const Syntax& syntax);
  /// What a bound name with its indices stands for, which may be a list.
  const Quantity& look_up(const Syntax& name);
  /// Calls `body` for each value of the range's index, with the index in force.
  void for_each(const Syntax& range, const std::function<void(std::int64_t)>& body);
  /// Counts work towards the limit.
  void spend(const Syntax& where, std::int64_t steps = 1);
  bool is_spent() const { return steps_ > unrolled_limit; }
  /// For a message: " (at i = 3)", or nothing.
  std::string indices_in_force() const;

 private:
  struct Index {
    const Syntax* range;
    std::int64_t value;
  };

  Term value_of(const Syntax& name);
  Term compare(const Syntax& comparison);
  Term connect(const Syntax& connective);
  Term choose(const Syntax& choice);
  std::int64_t whole_number(const Syntax& syntax, const char* role);
  [[noreturn]] void refuse_index(const Syntax& name, std::size_t k, const Quantity& list,
                                 std::int64_t index) const;

  Graph& graph_;
  std::vector<Index> indices_;
  std::int64_t steps_ = 0;
};

}  // namespace ravine::formula
