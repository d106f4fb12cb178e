// The run file's `variables`, and the rules that every variable follows.
#pragma once

#include <ravine/shape.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "config/faults.hpp"

namespace ravine::host {

/// One variable, or one entry of a vector or a matrix, with only what the run file said of it.
struct DeclaredVariable {
  Variable variable;
  Node key;
  bool has_lower = false;
  bool has_upper = false;
  bool is_logarithmic = false;
};

/// A variable with a fault is still listed, so that formulas which use it raise no second one.
std::vector<DeclaredVariable> read_variables(Node variables, Faults& faults);

/// `base`, with what the run file said of it in place of what the model said.
Variable overridden(Variable base, const DeclaredVariable& declared);

/// Narrows the bounds to the allowed values, moves the start among them, and guesses the scale.
/// Returns what is wrong with the variable, if anything is.
std::string settle(Variable& variable);

/// {3} for "x[3]", and {3, 4} for the matrix entry "x[3][4]"; none for any other name.
std::vector<std::size_t> entry_indices(std::string_view name);
/// "x" for "x[3]" and "x[3][4]"; empty for any other name.
std::string_view vector_name(std::string_view name);

}  // namespace ravine::host
