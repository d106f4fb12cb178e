// Draws a start for a fit, by reasoning from its formula's operations and its table's values.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fitting/outline.hpp"

namespace ravine::formula {

/// What is known of the parameters beforehand.
struct Priors {
  std::vector<bool> linear;
  Vector starts;  ///< NaN where the user gave none.
};

/// Overwrites the entries of `x` for which `kept` is 0.
void draw_start(const Outline& outline, const Priors& priors, std::uint64_t seed,
                const std::uint8_t* kept, std::span<double> x);

}  // namespace ravine::formula
