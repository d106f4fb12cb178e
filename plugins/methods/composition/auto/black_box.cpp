// Continuous black boxes that have a finite box, or constraints.

#include "policies.hpp"

namespace ravine {

std::string black_box_policy(const Traits& traits) {
  return traits.constrained() ? "sqp" : "[l-bfgs-b, cma-es]";
}

}  // namespace ravine
