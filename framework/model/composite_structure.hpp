// What stays true of a model's structure, and of its formulas', when the two are put together.
#pragma once

#include <ravine/shape.hpp>

namespace ravine::host {

/// The formulas' variables are the `n` of the whole problem, and then the model's results.
Structure composite_structure(const Shape& model, const Shape& formulas, std::size_t n);

/// A model's forms hold inside its own bounds. Forgets them if `shape`, whose first variables are
/// the model's, lets any variable go further.
void forget_forms_beyond(const Shape& model, Shape& shape);

}  // namespace ravine::host
