// The functions that a formula may call, but for `if`, which is syntax.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "engine/operations.hpp"

namespace ravine::formula {

struct Function {
  enum class Form {
    operation,  ///< `op` itself.
    bessel,
    mod,
    normcdf,
    interp,
    spline,
    curve,  ///< One that a model gives.
    real,
    imag,
    arg,
    conj,
    size,
    // Reductions, over a range or a vector.
    fold,  ///< By `op`.
    mean,
    norm
  };

  std::string_view name;
  Op op = Op::constant;
  Form form = Form::operation;

  bool is_reduction() const { return form >= Form::fold; }
  /// Whether it has a complex value for a complex argument.
  bool is_complex() const;
  /// Whether a name of the user's takes its place. It does not for the oldest functions, which run
  /// files may both call and use as names.
  bool is_shadowed_by_names() const;
  /// What it takes, such as "2 arguments", if it cannot take `count` of them. Else null.
  const char* wrong_count(std::size_t count) const;
};

/// Stands in a call such as `gain(f)`, once the curve's grid and values are added as operands.
inline constexpr Function curve_of_model{.name = "curve", .form = Function::Form::curve};

/// Null if there is none.
const Function* find_function(std::string_view name);
std::string_view function_name(Op op);
/// What to write in place of a call of the unknown `name`, to follow a message. May be empty.
std::string suggest_function(std::string_view name);

}  // namespace ravine::formula
