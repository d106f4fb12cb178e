#include "evaluation/malformation.hpp"

#include <fmt/format.h>

#include "config/limits.hpp"

namespace ravine::host {

std::string malformation(const ravine_problem* problem) {
  if (problem == nullptr) return "is null";
  const ravine_problem& p = *problem;
  if (p.size < offsetof(ravine_problem, extension)) return "has no `size` set";
  if (p.evaluate == nullptr) return "has no `evaluate`";
  if (p.variable_count > limits::variables * 2)
    return fmt::format("has more variables than the limit of {}", limits::variables);
  const bool describes_criteria = p.criterion_signs != nullptr && p.criterion_weights != nullptr &&
                                  p.criterion_scales != nullptr;
  if (p.criterion_count > p.output_count || (p.criterion_count > 0 && !describes_criteria))
    return "does not describe its criteria";
  return {};
}

}  // namespace ravine::host
