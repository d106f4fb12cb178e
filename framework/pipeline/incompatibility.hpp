// Whether a stage fits a problem, and what to do when it does not.
#pragma once

#include <string>

#include "pipeline/plan.hpp"
#include "registry/registry.hpp"

namespace ravine::host {

inline bool fits(const Manifest& stage, Traits traits) {
  return (stage.needs & ~traits) == 0 && (traits & trait::burdens & ~stage.handles) == 0;
}

/// Why the stage does not fit a problem of this shape and these traits, and the mend.
std::string explain_incompatibility(const Manifest& stage, Traits traits, const Shape& shape,
                                    Registry& registry);

/// Adds a fault for each stage, at any depth, that will not fit the problem it is to be given.
/// `shape` has no fixed variables.
void check_fit(Pipeline pipeline, const Shape& shape, Registry& registry, Faults& faults);

}  // namespace ravine::host
