// The magnitudes of variables for which the user gave no hint, from the formulas that use them.
#pragma once

#include <cstdint>
#include <span>

#include "engine/graph.hpp"

namespace ravine::formula {

/// `magnitudes` has a number for each of the graph's first inputs, and 0 where nothing is known.
/// Those that are guesses are replaced, if the formulas of `roots` are far out of balance with
/// them. A constant that is added to `objective` is left out of the balance.
void balance_magnitudes(const Graph& graph, std::span<const Term> roots, Term objective,
                        std::span<const std::int32_t> is_guess, std::span<double> magnitudes);

}  // namespace ravine::formula
