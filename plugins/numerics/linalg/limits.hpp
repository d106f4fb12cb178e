// Refusing, with the mend, a size that the machine cannot hold.
#pragma once

#include <ravine/stage.hpp>
#include <string_view>

namespace ravine {

/// The bytes that this process may count on: the machine's, or less under a limit.
double usable_memory();

/// Refuses the stage unless `numbers` doubles fit in memory. Call it before the first evaluation.
/// `what` names them, as in "a simplex of 9 vertices"; `mend` says what to do in its place.
void require_memory(const Stage& stage, double numbers, std::string_view what,
                    std::string_view mend);

/// Refuses the stage unless `count` matrices of n by n fit in memory, for its n variables.
void require_dense_matrices(const Stage& stage, int count,
                            std::string_view mend = "use `l-bfgs-b` or `conjugate-gradient`");

}  // namespace ravine
