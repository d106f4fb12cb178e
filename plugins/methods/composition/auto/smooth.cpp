// Continuous problems with exact derivatives, or with residuals.

#include "policies.hpp"

namespace ravine {

std::string smooth_policy(const Traits& traits) {
  if (traits.constrained()) return "sqp";
  return traits.residuals > 0 ? "levenberg-marquardt" : "l-bfgs-b";
}

}  // namespace ravine
