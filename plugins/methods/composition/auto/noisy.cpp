// Problems whose values are noisy.

#include "policies.hpp"

namespace ravine {

std::string noisy_policy(const Traits& /*traits*/) { return "cma-es"; }

}  // namespace ravine
