#include "numerics/sampling/generation.hpp"

namespace ravine {

Generation::Generation(const Problem& problem, std::size_t size)
    : x(size, problem.size()),
      constraints(size, problem.constraint_count()),
      fitness(size),
      problem_(problem),
      objectives_(size),
      status_(size) {}

void Generation::evaluate() {
  const ravine_problem& raw = *problem_.raw();
  ravine_batch batch{};
  batch.size = sizeof batch;
  batch.count = size();
  batch.x = x.entries().data();
  batch.status = status_.data();
  batch.objective = objectives_.data();
  if (!constraints.empty()) batch.constraints = constraints.entries().data();
  if (raw.evaluate(&raw, &batch) != RAVINE_OK) throw Stopped{};

  for (std::size_t k = 0; k < size(); ++k) {
    if (status_[k] != RAVINE_POINT_OK) {
      fitness[k] = {};
      continue;
    }
    const double broken = violation(raw, constraints.row(k).data());
    fitness[k] = {broken <= problem_.tolerance() ? 0 : broken, objectives_[k]};
  }
}

}  // namespace ravine
