// What stays true of a model's structure, and of its formulas', when the two are put together.
#pragma once

#include <ravine/shape.hpp>

namespace ravine::host {

/// The formulas' variables are the `n` of the whole problem, and then the model's results.
Structure composite_structure(const Shape& model, const Shape& formulas, std::size_t n);

}  // namespace ravine::host
