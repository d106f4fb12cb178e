#pragma once

#include <ravine/stage.hpp>

namespace ravine::fronts {

/// Grows the front until the budget is spent, or it grows no more.
Ending search_front(Stage& stage);

}  // namespace ravine::fronts
