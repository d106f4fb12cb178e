// Robust losses, as transforms of a residual.
#pragma once

#include "problem/reader.hpp"

namespace ravine::formula {

/// Reads `huber` or `{huber: {scale: 2}}`, and returns what has the residual's sign, and its loss
/// for a square. So any method for least squares minimises the loss.
Term apply_loss(Reader& reader, Node loss, Term residual);

}  // namespace ravine::formula
