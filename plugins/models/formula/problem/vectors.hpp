// Vectors that are defined by a formula over ranges, as `z[i = 1..n]: …`.
#pragma once

#include <span>

#include "problem/reader.hpp"

namespace ravine::formula {

struct VectorDefinition {
  Heading* heading;
  Node formula;
};

/// Defines vectors that may use their own and each other's earlier items. They grow side by side:
/// for each value of the first index, an item of each vector in turn. Throws BadInput.
void define_vectors(Reader& reader, Symbol::Kind kind,
                    std::span<const VectorDefinition> definitions);

/// The value of a definition's bound formula. A constant must have one.
Quantity defined_value(Reader& reader, Symbol::Kind kind, const Syntax& formula);

}  // namespace ravine::formula
