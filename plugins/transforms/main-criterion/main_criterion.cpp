// The method of the main criterion, or ε-constraint method: optimise one criterion, and hold each
// of the others to a limit. The result's objective is the main criterion, in its own units.
#include <ravine/plugin.hpp>

#include "numerics/reformulation/criteria.hpp"
#include "numerics/reformulation/partition.hpp"

namespace ravine {
namespace {

/// NaN for a criterion that was given none.
Vector read_limits(Node given, const std::vector<std::string>& names, std::size_t main) {
  if (given && !given.is_map()) given.reject("expected a map of criteria, such as `{mass: 20}`");
  Vector limits(names.size(), not_a_number);
  for (std::size_t entry = 0; entry < given.size(); ++entry) {
    for (const std::size_t k : find_named(names, given.key(entry), "criterion")) {
      if (k == main) {
        given.key(entry).reject("`" + names[k] + "` is the main criterion: name another as `main`");
      }
      limits[k] = given.item(entry).number();
      if (!std::isfinite(limits[k])) given.item(entry).reject("expected a finite number");
    }
  }
  return limits;
}

/// The one that is named, else the first that has no limit.
std::size_t main_of(const Stage& stage, const std::vector<std::string>& names) {
  if (const Node main = stage.option("main")) return find_named(names, main, "criterion")[0];
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!stage.option("limits")[names[k]]) return k;
  }
  return 0;
}

Ending main_criterion(Stage& stage) {
  Shape shape = stage.problem().shape();
  shape.outputs.resize(shape.criteria.size());
  const std::size_t main = main_of(stage, shape.outputs);
  const Vector given = read_limits(stage.option("limits"), shape.outputs, main);

  std::vector<Limit> limits;
  Value used = Value::map();
  for (const std::size_t k : complement({main}, given.size())) {
    const double limit = std::isnan(given[k]) ? stage.start().outputs[k] : given[k];
    limits.push_back({k, {shape.criteria[k].sign, limit}});
    used.set(shape.outputs[k], limit);
  }
  stage.publish("limits", used);

  const double sign = shape.criteria[main].sign;
  return solve_restated(
      stage, folded(stage.problem(), only(main, {sign}), limits, sign < 0 ? RAVINE_MAXIMIZE : 0));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("main-criterion", ravine::main_criterion)
