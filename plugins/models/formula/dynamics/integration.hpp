// Solves differential equations, with their sensitivities, for one choice of parameters.
#pragma once

#include <functional>
#include <span>

#include "dynamics/equations.hpp"
#include "dynamics/solution.hpp"

namespace ravine::formula {

struct IntegrationTask {
  std::span<const double> parameters;
  std::span<const double> scales;  ///< Of the variables among them.
  int order;                       ///< Of the derivatives in the variables.
  double end;
  std::function<void()> poll;  ///< Called now and then. It may throw.
};

/// False in a build without SUNDIALS.
bool can_integrate();
/// A solution that fails keeps the part that was found.
Solution integrate(const Equations& equations, const IntegrationTask& task);

}  // namespace ravine::formula
