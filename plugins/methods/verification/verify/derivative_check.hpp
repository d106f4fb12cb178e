// Holding the derivatives that a model gives against its values.
#pragma once

#include <optional>
#include <string>

#include "examined_point.hpp"

namespace ravine::verdict {

/// A sentence that names a function and a variable whose derivative is wrong near the examined
/// point. Nothing if all agree, at a cost of one to five calls, or if the derivatives are
/// differences.
std::optional<std::string> find_wrong_derivative(ExaminedPoint& here);

}  // namespace ravine::verdict
