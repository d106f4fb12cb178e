// Turns the graph into the factors of <ravine/factorable.h>.
#pragma once

#include <memory>
#include <ravine/model.hpp>

#include "engine/graph.hpp"
#include "engine/point_evaluator.hpp"

namespace ravine::formula {

/// Lets `model` show its factors, which are made when a stage first asks for them. `graph` must
/// live as long as the model.
void offer_factors(Model& model, const Graph& graph, const Functions& functions);

}  // namespace ravine::formula
