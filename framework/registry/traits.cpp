#include "registry/traits.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

/// In the order of the traits' bits.
std::vector<std::string> all_names() {
  return {"one-variable", "bounds",    "box",    "integers", "inequalities", "equalities",
          "residuals",    "equations", "square", "criteria", "gradients",    "hessians"};
}

}  // namespace

Traits traits_of(const Shape& shape) {
  Traits traits = trait::gradients | trait::hessians | trait::box;
  for (const Variable& v : shape.variables) {
    if (std::isfinite(v.lower) || std::isfinite(v.upper)) traits |= trait::bounds;
    if (!std::isfinite(v.upper - v.lower)) traits &= ~trait::box;
    if (v.integer || !v.values.empty()) traits |= trait::integers;
  }
  for (const Constraint& c : shape.constraints)
    traits |= c.equality ? trait::equalities : trait::inequalities;
  if (shape.variables.size() == 1) traits |= trait::one_variable;
  if (shape.residual_count > 0) traits |= trait::residuals;
  if (shape.residual_count == shape.variables.size()) traits |= trait::square;
  if ((shape.flags & RAVINE_EQUATIONS) != 0) traits |= trait::equations;
  if (!shape.criteria.empty()) traits |= trait::criteria;
  return traits;
}

Traits read_traits(Node list) {
  std::vector<std::string> names = all_names();
  names.emplace_back("constraints");
  Traits traits = 0;
  for (const Node item : items_of(list)) {
    const std::string name = read_choice(item, "a trait", names);
    const auto bit = std::find(names.begin(), names.end(), name) - names.begin();
    traits |= name == "constraints" ? Traits{trait::constraints} : 1U << bit;
  }
  return traits;
}

std::vector<std::string> trait_names(Traits traits) {
  std::vector<std::string> names;
  for (std::string& name : all_names()) {
    if ((traits & 1U) != 0) names.push_back(std::move(name));
    traits >>= 1U;
  }
  return names;
}

}  // namespace ravine::host
