// Measures the typical magnitude of a black box's variable for which the user gave no hint.
#pragma once

#include <cstdint>
#include <span>

#include "units/audit_probe.hpp"

namespace ravine::host {

/// Looks at the variables with no hint that a search has left near their start, or at all of them
/// if it has `failed_to_converge`. Returns whether it changed the scale of any in `shape`.
bool remeasure_scales(Shape& shape, std::span<const std::int32_t> is_unhinted, const Vector& answer,
                      bool failed_to_converge, AuditProbe& probe);

}  // namespace ravine::host
