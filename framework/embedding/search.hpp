// From a checked setting to a result.
#pragma once

#include <ravine/result.hpp>

#include "embedding/setting.hpp"
#include "evaluation/evaluator.hpp"

namespace ravine::host {

/// Runs the pipeline, with `of_model` to evaluate the setting's model.
Result search(Setting& setting, Evaluator& of_model, const Observer& observer);

}  // namespace ravine::host
