// Between the way in which a problem stores its matrices, dense or packed, and the way asked for.
#pragma once

#include "evaluation/batch.hpp"

namespace ravine::host {

/// Whether each matrix is asked for only in the way that the problem stores it.
bool is_as_stored(const ravine_batch& batch, const Layout& layout);

/// A pattern for an OwnedBatch: the matrices that `batch` wants, as the problem stores them.
ravine_batch as_stored(const ravine_batch& batch, const Layout& layout);

/// Fills the matrices of point `p` of `to` from those of `stored`.
void convert_matrices(const ravine_batch& stored, const ravine_batch& to, std::size_t p,
                      const Layout& layout);

}  // namespace ravine::host
