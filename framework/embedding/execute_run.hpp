// A whole run: its workers and its folder are set up, the search is made, and the result kept.
#pragma once

#include <ravine/result.hpp>

#include "preparation/prepared_run.hpp"

namespace ravine::host {

/// `stand_in`, if there is one, evaluates the model in place of any workers.
Result execute_run(PreparedRun& prepared, Evaluator* stand_in = nullptr);
/// One call of the model, with no pipeline and no folder.
Result evaluate_start(PreparedRun& prepared);

}  // namespace ravine::host
