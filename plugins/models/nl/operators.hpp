// AMPL's operators, in the operations of the formula engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/graph.hpp"

namespace ravine::nl {

using formula::Graph;
using formula::Term;
using Operands = std::span<const Term>;

struct Operator {
  static constexpr std::size_t counted = 0;  ///< The file says how many operands there are.

  std::int64_t code;
  std::size_t arity;
  Term (*apply)(Graph& graph, Operands operands);
};

/// A piecewise-linear term. Its operands are a slope, a breakpoint, a slope and so on, and then the
/// variable. The file counts only the slopes.
inline constexpr std::int64_t piecewise_linear_code = 64;

/// Null for a code that we do not support.
const Operator* find_operator(std::int64_t code);
/// AMPL's word for such a code; null if the code means nothing.
const char* unsupported_name(std::int64_t code);

}  // namespace ravine::nl
