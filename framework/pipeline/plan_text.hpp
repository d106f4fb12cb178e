// A plan as YAML that a user can read, and paste into a run file.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipeline/plan.hpp"

namespace ravine::host {

/// Recipes are spelled out, and so is a stage for which `made` holds just one pipeline.
std::string plan_text(Pipeline pipeline,
                      const std::map<const PlannedStage*, std::vector<Pipeline>>& made);

}  // namespace ravine::host
