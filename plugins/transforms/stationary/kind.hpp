// The second-derivative test.
#pragma once

#include <ravine/problem.hpp>
#include <string>

namespace ravine {

/// "minimum", "maximum", "saddle" or "degenerate point", in the user's sign of the objective.
std::string kind_of_point(const Problem& problem, const Vector& x);

}  // namespace ravine
