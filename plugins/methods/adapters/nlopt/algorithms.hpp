// NLopt's algorithms by name, and what each asks of a problem.
#pragma once

#include <nlopt.h>

#include <ravine/plugin.hpp>
#include <string_view>

namespace ravine::adapters {

struct Algorithm {
  enum Trait : unsigned {
    gradients = 1U << 0U,
    global = 1U << 1U,  ///< Searches a finite box.
    inequalities = 1U << 2U,
    equalities = 1U << 3U,
    random = 1U << 4U,
    nested = 1U << 5U,  ///< Drives a local algorithm.
    no_bounds = 1U << 6U,
  };
  bool is(Trait trait) const { return (traits & trait) != 0; }

  std::string_view name;
  nlopt_algorithm id;
  unsigned traits;
  /// About how many numbers it stores for n variables and m constraints: these multiples of n² and
  /// of n m.
  double squares = 0;
  double rectangles = 0;
};

/// The algorithm that the stage's options name. Throws BadInput if it does not fit the problem.
const Algorithm& choose_algorithm(const Stage& stage);

}  // namespace ravine::adapters
