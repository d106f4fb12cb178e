// Problems with integers or catalogue values.

#include "policies.hpp"

namespace ravine {

std::string discrete_policy(const Traits& /*traits*/) { return "differential-evolution"; }

}  // namespace ravine
