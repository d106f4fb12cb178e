// The elementary operations. Each is defined once, here, for folding constants, for one point and
// for many at a time, which is why all three give the same bits.
#pragma once

#include <cmath>
#include <cstdint>
#include <ravine/point.hpp>

#include "engine/exponential.hpp"

namespace ravine::formula {

enum class Op : std::uint8_t {
  // Leaves of a graph.
  constant,
  input,
  // Of two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  min,
  max,
  gate,   ///< a * b for a truth value a, and 0 where it is false, whatever b is.
  chain,  ///< a * b, and 0 where either is 0, whatever the other is: the chain rule's product.
  less,
  less_equal,
  equal,
  not_equal,
  // Of one operand, which is given twice.
  negate,
  square,
  sqrt,
  exp,
  log,
  log10,
  log1p,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  erf,
  abs,
  sign,
  floor,
  ceil,
  round,
  // The special functions, of one operand.
  expm1,
  log2,
  cbrt,
  length,  ///< The root of a sum of squares. Unlike that of `sqrt`, its square is the sum again.
  asinh,
  acosh,
  atanh,
  erfc,
  gamma,
  lgamma,
  lambertw,
  // Of two operands. But for `hypot`, the first is an order, and a constant.
  hypot,
  polygamma,
  besselj,
  bessely,
  besseli,
  besselk,
  // Calls of a Callee.
  pair,  ///< The list of arguments a, with b added. One argument is its own list.
  call   ///< Of the graph's callee numbered a, with the list b.
};

constexpr bool is_leaf(Op op) { return op <= Op::input; }
constexpr bool is_unary(Op op) { return op >= Op::negate && op < Op::hypot; }
constexpr bool is_comparison(Op op) { return op >= Op::less && op <= Op::not_equal; }
/// Piecewise constant, so that its slope is 0 wherever it has one.
constexpr bool is_flat(Op op) { return is_comparison(op) || (op >= Op::sign && op <= Op::round); }

/// `value`, unless an operand is NaN: C's comparisons and `pow` would hide that it has no value.
inline double if_defined(double a, double b, double value) {
  return std::isunordered(a, b) ? not_a_number : value;
}

/// Calls `use` with the operation as a function of two numbers, so that `use` is compiled for each.
/// For a special function or a call, it calls `otherwise`.
template <class Use, class Otherwise>
auto with_operation(Op op, Use use, Otherwise otherwise) {
  using N = double;
  // clang-format off
  switch (op) {
    case Op::add:        return use([](N a, N b) { return a + b; });
    case Op::subtract:   return use([](N a, N b) { return a - b; });
    case Op::multiply:   return use([](N a, N b) { return a * b; });
    case Op::divide:     return use([](N a, N b) { return a / b; });
    case Op::power:      return use([](N a, N b) { return if_defined(a, b, std::pow(a, b)); });
    case Op::atan2:      return use([](N a, N b) { return std::atan2(a, b); });
    case Op::min:        return use([](N a, N b) { return if_defined(a, b, b < a ? b : a); });
    case Op::max:        return use([](N a, N b) { return if_defined(a, b, b > a ? b : a); });
    case Op::gate:       return use([](N a, N b) { return a == 0 ? 0 : a * b; });
    case Op::chain:      return use([](N a, N b) { return a == 0 || b == 0 ? 0 : a * b; });
    case Op::less:       return use([](N a, N b) { return if_defined(a, b, a < b ? 1 : 0); });
    case Op::less_equal: return use([](N a, N b) { return if_defined(a, b, a <= b ? 1 : 0); });
    case Op::equal:      return use([](N a, N b) { return if_defined(a, b, a == b ? 1 : 0); });
    case Op::not_equal:  return use([](N a, N b) { return if_defined(a, b, a != b ? 1 : 0); });
    case Op::negate:     return use([](N a, N) { return -a; });
    case Op::square:     return use([](N a, N) { return a * a; });
    case Op::sqrt:       return use([](N a, N) { return std::sqrt(a); });
    case Op::exp:        return use([](N a, N) { return exponential(a); });
    case Op::log:        return use([](N a, N) { return std::log(a); });
    case Op::log10:      return use([](N a, N) { return std::log10(a); });
    case Op::log1p:      return use([](N a, N) { return std::log1p(a); });
    case Op::sin:        return use([](N a, N) { return std::sin(a); });
    case Op::cos:        return use([](N a, N) { return std::cos(a); });
    case Op::tan:        return use([](N a, N) { return std::tan(a); });
    case Op::asin:       return use([](N a, N) { return std::asin(a); });
    case Op::acos:       return use([](N a, N) { return std::acos(a); });
    case Op::atan:       return use([](N a, N) { return std::atan(a); });
    case Op::sinh:       return use([](N a, N) { return std::sinh(a); });
    case Op::cosh:       return use([](N a, N) { return std::cosh(a); });
    case Op::tanh:       return use([](N a, N) { return std::tanh(a); });
    case Op::erf:        return use([](N a, N) { return std::erf(a); });
    case Op::abs:        return use([](N a, N) { return std::abs(a); });
    case Op::sign:       return use([](N a, N) { return a > 0 ? 1 : a < 0 ? -1 : a; });
    case Op::floor:      return use([](N a, N) { return std::floor(a); });
    case Op::ceil:       return use([](N a, N) { return std::ceil(a); });
    case Op::round:      return use([](N a, N) { return std::round(a); });
    default:             return otherwise();
  }
  // clang-format on
}

/// One operation, which is not a leaf. A call gives NaN here: it needs Graph::compute.
double compute(Op op, double a, double b);
/// One that `with_operation` leaves out.
double compute_special(Op op, double a, double b);

}  // namespace ravine::formula
