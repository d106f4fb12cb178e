#include "numerics/integers/tangents.hpp"

namespace ravine {
namespace {

void add_slope(Factor& tangent, const Point& point, std::size_t i, double slope) {
  if (slope == 0) return;
  tangent.operands.push_back(i);
  tangent.weights.push_back(slope);
  tangent.constant -= slope * point.x[i];
}

}  // namespace

Factor objective_tangent(const Point& point) {
  Factor tangent{Factor::Kind::sum, point.objective};
  for (std::size_t i = 0; i < point.x.size(); ++i) add_slope(tangent, point, i, point.gradient[i]);
  return tangent;
}

Factor constraint_tangent(const Problem& problem, const Point& point, std::size_t j) {
  Factor tangent{Factor::Kind::sum, point.constraints[j]};
  const Pattern& pattern = problem.constraint_pattern();
  for (std::size_t k = pattern.begin(j); k < pattern.end(j); ++k)
    add_slope(tangent, point, pattern.column(k), point.packed_constraint_jacobian[k]);
  return tangent;
}

bool is_linear(const Problem& problem) {
  const Structure& structure = problem.structure();
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    if (structure.constraint_form(j) != Form::linear) return false;
  }
  return structure.objective_form == Form::linear;
}

}  // namespace ravine
