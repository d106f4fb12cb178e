// A formula as it was written, as a tree.
#pragma once

#include <cstddef>
#include <optional>
#include <ravine/node.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "engine/operations.hpp"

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
    series       ///< The sum or the product, by `op`, over a range, of a term.
  };

  Kind kind = Kind::number;
  Node source;
  std::size_t offset = 0;
  std::string name{};  ///< For a number: a name that it might be misread for, as d in `2d-1`.
  double number = 0;
  Op op = Op::constant;
  Joint joint{};
  std::vector<Syntax> operands{};

  // A name is bound to one of these.
  const Symbol* symbol = nullptr;
  std::size_t index = 0;  ///< Of the ranges around it, from the outermost.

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

struct Function {
  std::string_view name;
  Op op;
};

std::optional<Function> find_function(std::string_view name);
std::string_view function_name(Op op);
/// What to write in place of a call of the unknown `name`, to follow a message. May be empty.
std::string suggest_function(std::string_view name);

}  // namespace ravine::formula
