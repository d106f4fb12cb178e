// From a prepared run to a result.
#pragma once

#include <ravine/result.hpp>

#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {

/// Runs the pipeline, with `whole` to evaluate the prepared run's problem.
Result search(PreparedRun& prepared, RunState& run, Evaluator& whole);

}  // namespace ravine::host
