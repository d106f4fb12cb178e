// The user's own change of variables. With y = (x - origin) / unit, the child searches in
//
//   u = log y,   u = y^power,   or   u = y.
//
// A logarithm suits a quantity whose order of magnitude is unknown, and makes a sum of products of
// powers convex. A reciprocal makes stresses nearly linear in the sizes of sections.
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "numerics/reformulation/change_of_variables.hpp"
#include "numerics/reformulation/partition.hpp"

namespace ravine {
namespace {

struct Substitution {
  double power = 1;  ///< 0 stands for the logarithm.
  double origin = 0;
  double unit = 1;

  VariableMap map() const {
    if (power == 1) return measured_from(origin, unit);
    return measured_from(origin, unit, power == 0 ? logarithm_map() : power_map(power));
  }
};

double power_named(Node word) {
  const std::vector<std::string> names{"log", "sqrt", "reciprocal", "affine"};
  const Vector powers{0, 0.5, -1, 1};
  for (std::size_t k = 0; word.is_scalar() && k < names.size(); ++k) {
    if (word.text() == names[k]) return powers[k];
  }
  word.reject("expected `log`, `sqrt`, `reciprocal`, `affine`, or a map such as `{power: 3}`");
}

double finite_number(Node node, bool zero_allowed) {
  if (!std::isfinite(node.number())) node.reject("expected a finite number");
  if (node.number() == 0 && !zero_allowed) node.reject("expected a number other than 0");
  return node.number();
}

Substitution read_substitution(Node node) {
  if (!node.is_map()) return {power_named(node)};
  if (node["map"] && node["power"]) node.reject("give `map` or `power`, not both");
  Substitution substitution;
  for (std::size_t k = 0; k < node.size(); ++k) {
    const Node value = node.item(k);
    switch (find_named({"map", "power", "origin", "unit"}, node.key(k), "key")[0]) {
      case 0:
        substitution.power = power_named(value);
        break;
      case 1:
        substitution.power = finite_number(value, false);
        break;
      case 2:
        substitution.origin = finite_number(value, true);
        break;
      default:
        substitution.unit = finite_number(value, false);
    }
  }
  return substitution;
}

void check_domain(const Problem& problem, std::size_t i, const Substitution& how, Node where) {
  const std::string name(problem.name(i));
  if (problem.is_discrete(i)) where.reject("`" + name + "` is not continuous: leave it out");
  const bool rising = how.unit > 0;
  const bool defined = rising ? problem.lower()[i] >= how.origin : problem.upper()[i] <= how.origin;
  if (how.power != 1 && !defined) {
    where.reject("this map is defined only " + std::string(rising ? "above " : "below ") +
                 show(how.origin) + ": bound `" + name + "` there, or give another `origin`");
  }
}

void apply(const Stage& stage, ChangeOfVariables& change, std::size_t i, const Substitution& how) {
  const VariableMap map = how.map();
  const double x = stage.candidates()[0].x[i];
  const double typical = std::copysign(stage.problem().scale()[i], how.unit);
  // A power's size is that of its value at the start; the others have a natural one.
  double size = std::abs(map.to_new(x == how.origin ? x + typical : x));
  if (how.power == 0) size = 1;
  if (how.power == 1) size = typical / how.unit;
  change.map(i, map, std::isnormal(size) ? size : 1);
}

Ending substitute(Stage& stage) {
  const Problem& problem = stage.problem();
  const Node wanted = stage.option("variables");
  if (wanted && !wanted.is_map()) wanted.reject("expected a map such as `{x: log}`");

  ChangeOfVariables change(problem);
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    const Substitution how = read_substitution(wanted.item(k));
    for (const std::size_t i : find_variables(problem, wanted.key(k))) {
      check_domain(problem, i, how, wanted.item(k));
      apply(stage, change, i, how);
    }
  }
  for (std::size_t i = 0; !wanted && i < problem.size(); ++i) {
    if (problem.lower()[i] > 0 && !problem.is_discrete(i)) apply(stage, change, i, {.power = 0});
  }
  return change.run(stage, stage.candidates());
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("substitute", ravine::substitute)
