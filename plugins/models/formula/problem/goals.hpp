// Reads a problem's goal, unless that is a `fit`.
#pragma once

#include <ravine/shape.hpp>
#include <string>

#include "engine/point_evaluator.hpp"
#include "problem/reader.hpp"

namespace ravine::formula {

/// The one key of the problem that states a goal. Empty if there is none.
std::string find_goal(Reader& reader);

/// Sets the objective, the residuals and the outputs, in `functions` and in `shape`.
void read_goal(Reader& reader, const std::string& key, Functions& functions, Shape& shape);

}  // namespace ravine::formula
