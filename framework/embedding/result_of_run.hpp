// What a finished search found, in the user's names, signs and units.
#pragma once

#include <ravine/result.hpp>

#include "pipeline/engine.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {

Result result_of_run(const PreparedRun& prepared, const Engine& engine, const Ending& ending);

}  // namespace ravine::host
