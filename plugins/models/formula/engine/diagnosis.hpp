// Why a formula has no value at a point.
#pragma once

#include <span>
#include <string>

#include "engine/graph.hpp"

namespace ravine::formula {

/// Finds the operation at which `root` stopped being finite: "log(-2) has no value".
std::string diagnose(const Graph& graph, Term root, std::span<const double> inputs);

}  // namespace ravine::formula
