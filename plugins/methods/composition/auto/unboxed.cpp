// Continuous black boxes with no constraints and no finite box.

#include "policies.hpp"

namespace ravine {

std::string unboxed_policy(const Traits& /*traits*/) { return "repeat: {pipeline: nelder-mead}"; }

}  // namespace ravine
