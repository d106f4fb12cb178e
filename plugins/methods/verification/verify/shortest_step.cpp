#include "shortest_step.hpp"

#include <algorithm>

namespace ravine::verdict {

std::optional<QuadraticSolution> shortest_step(const Problem& problem, QuadraticProgram program) {
  const std::size_t n = program.gradient.size();
  if (program.offsets.empty()) {
    Vector x(n);
    for (std::size_t i = 0; i < n; ++i) {
      x[i] = std::clamp(-program.gradient[i], program.lower[i], program.upper[i]);
    }
    return QuadraticSolution{x, {}, -(program.gradient + x)};
  }
  program.hessian = identity(n);
  program.poll = [&] { problem.poll(); };
  return solve(program);
}

}  // namespace ravine::verdict
