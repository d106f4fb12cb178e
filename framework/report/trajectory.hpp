// The states of a problem's differential equations over time, for the report.
#pragma once

#include <ravine/value.hpp>

#include "model/user_problem.hpp"

namespace ravine::host {

/// At the point `answer`. Null if the model offers none.
Value trajectory_of(UserProblem& problem, const Vector& answer);

}  // namespace ravine::host
