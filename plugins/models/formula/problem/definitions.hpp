// Gives the names their meanings: the constants, the variables, then each `let` and the `ode`.
#pragma once

#include <ravine/shape.hpp>
#include <vector>

#include "problem/reader.hpp"

namespace ravine::formula {

/// Variable k becomes input k of the graph. One with the name of a constant takes its place.
void read_definitions(Reader& reader, const std::vector<Variable>& variables);

}  // namespace ravine::formula
