// Offers the host what the formulas know of their terms: the extension of ravine/terms.h.
#pragma once

#include <ravine/model.hpp>

#include "engine/point_evaluator.hpp"

namespace ravine::formula {

/// `graph` must live as long as `model`, whose shape is `shape`.
void offer_terms(Model& model, const Shape& shape, const Graph& graph, const Functions& functions);

}  // namespace ravine::formula
