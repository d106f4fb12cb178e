// A formula as it was written, as a tree.
#pragma once

#include <cstddef>
#include <ravine/node.hpp>
#include <string>
#include <vector>

#include "language/functions.hpp"

namespace ravine::formula {

struct Symbol;

/// The sign between an operand and those before it.
struct Joint {
  Op op = Op::add;
  bool mirrored = false;  ///< a > b is b < a.
  std::size_t offset = 0;
};

struct Syntax {
  enum class Kind {
    number,
    name,        ///< Its operands are its indices.
    call,        ///< Of the function `name`. A leading minus is one too.
    chain,       ///< a + b - c, flat, so that a long formula is not a deep one.
    comparison,  ///< a <= b <= c
    all,         ///< a and b and c
    any,         ///< a or b or c
    choice,      ///< if(condition, a, b)
    range,       ///< name = first..last
    series,      ///< The reduction `function`, over a range, of a term.
    list,        ///< [a, b, c], as the argument of a function.
    moment       ///< A(5): a name that changes with time, and the time.
  };

  Kind kind = Kind::number;
  Node source;
  std::size_t offset = 0;
  std::string name{};  ///< For a number: a name that it might be misread for, as d in `2d-1`.
  double number = 0;
  Op op = Op::constant;
  Joint joint{};
  std::vector<Syntax> operands{};
  const Function* function = nullptr;  ///< Of a call or a series, if there is one of that name.

  // A name is bound to one of these.
  const Symbol* symbol = nullptr;
  std::size_t index = 0;  ///< Of the ranges around it, from the outermost.

  // Known once the names are bound.
  bool is_complex = false;  ///< Of a number: that it is imaginary.
  bool is_timed = false;    ///< It changes with the time of the differential equations.

  [[noreturn]] void reject(const std::string& message) const { source.reject(message, offset); }
};

/// A key such as `area` or `z[i = 1..n]`.
struct Heading {
  std::string name;
  std::vector<Syntax> ranges{};
};

/// Brackets, calls, signs and powers may be nested this deep.
inline constexpr std::size_t depth_limit = 200;

// These throw BadInput at the first fault.
Syntax parse_formula(Node source);
Heading parse_heading(Node key);

/// The names in a formula and the `ranges` around it, but for indices, and without their operands.
/// A fault in the formula is left for whoever reads it.
std::vector<Syntax> free_names(Node formula, const std::vector<Syntax>& ranges = {});

}  // namespace ravine::formula
