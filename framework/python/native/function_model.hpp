// A model whose answers come from Python. `_model.py` is the other side.
#pragma once

#include <ravine/model.hpp>

#include "bridge.hpp"

namespace ravine::binding {

/// Calls `answer(x, wants, weights)`, which must outlive the model. `x` is one point, or a matrix
/// of them if the shape is RAVINE_BATCHED. It returns the objective alone; or a tuple in the
/// order of `_model.Answer`, with None for a part not wanted; or, as text, why there is no value.
/// It returns None if it gave up because the run was cancelled.
Model function_model(Shape shape, Bridge& bridge, nb::handle answer);

/// Reads `_model.Description`.
Shape shape_from(nb::handle description);

}  // namespace ravine::binding
