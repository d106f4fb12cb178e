// What a run set out to do, kept with it so that a report needs neither its model nor its plugins.
#pragma once

#include <ravine/value.hpp>

#include "preparation/prepared_run.hpp"

namespace ravine::host {

/// The variables and constraints, the limits, and each stage with every option as it was resolved.
Value outline_of(PreparedRun& prepared);

}  // namespace ravine::host
