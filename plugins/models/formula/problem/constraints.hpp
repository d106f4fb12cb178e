// Reads relations: the constraints, and the equations of a goal.
#pragma once

#include <ravine/shape.hpp>
#include <vector>

#include "problem/reader.hpp"

namespace ravine::formula {

/// One g <= 0 or h == 0, in the user's units.
struct Row {
  Constraint constraint;
  Term term;
  Node source;
};

std::vector<Row> read_constraints(Reader& reader);

/// Left minus right, of a bound `left == right`.
Term unroll_equation(Reader& reader, const Syntax& equation);

/// An entry's key as a name with its ranges bound, if it has any, and else as free text.
Heading read_label(Reader& reader, Node key);

}  // namespace ravine::formula
