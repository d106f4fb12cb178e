// What one pass over the graph shows: which functions are linear, and which variables may be
// evaluated between their allowed values.
#pragma once

#include <ravine/shape.hpp>

#include "engine/graph.hpp"
#include "engine/point_evaluator.hpp"

namespace ravine::formula {

/// Sets the forms and `relaxable` in `shape.structure`. Nothing is claimed of a fit's rows.
void describe_forms(const Graph& graph, const Functions& functions, Shape& shape);

}  // namespace ravine::formula
