// The restoration phase, which lowers the infeasibility with no regard for the objective.
#pragma once

#include <functional>

#include "barrier.hpp"
#include "kkt_system.hpp"

namespace ravine::interior {

/// Moves `here` until `is_done` says so. False if the infeasibility comes to a minimum first.
bool restore(const StandardForm& form, KktSystem& system, Iterate& here,
             const std::function<bool(const Iterate&)>& is_done);

}  // namespace ravine::interior
