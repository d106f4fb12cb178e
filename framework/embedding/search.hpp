// From a checked setting to a result.
#pragma once

#include <ravine/result.hpp>

#include "embedding/setting.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"

namespace ravine::host {

/// Runs the pipeline, with `whole` to evaluate the setting's problem.
Result search(Setting& setting, RunState& run, Evaluator& whole);

}  // namespace ravine::host
