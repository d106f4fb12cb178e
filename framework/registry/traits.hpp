// The traits of a problem that decide which stages fit it.
#pragma once

#include <ravine/shape.hpp>
#include <string>
#include <vector>

#include "config/faults.hpp"

namespace ravine::host {

using Traits = unsigned;

namespace trait {
enum : Traits {
  one_variable = 1U << 0U,
  bounds = 1U << 1U,
  box = 1U << 2U,
  integers = 1U << 3U,
  inequalities = 1U << 4U,
  equalities = 1U << 5U,
  residuals = 1U << 6U,
  equations = 1U << 7U,
  square = 1U << 8U,
  criteria = 1U << 9U,
  gradients = 1U << 10U,
  hessians = 1U << 11U,

  constraints = inequalities | equalities,
  /// Those that a stage must say it handles.
  burdens = bounds | integers | constraints,
};
}  // namespace trait

/// Of a problem with no fixed variables.
Traits traits_of(const Shape& shape);
/// From a manifest's list. Throws BadInput.
Traits read_traits(Node list);
std::vector<std::string> trait_names(Traits traits);

}  // namespace ravine::host
