#include <algorithm>
#include <ravine/text.hpp>

#include "adversary.hpp"

namespace ravine {
namespace {

/// `variable`, with its bounds narrowed to the range that `node` gives.
Variable with_range(Variable variable, Node node, Node key) {
  double lower = variable.lower;
  double upper = variable.upper;
  if (node.is_list() && node.size() == 2) {
    lower = node.item(0).number();
    upper = node.item(1).number();
  } else if (node.is_map()) {
    for (std::size_t k = 0; k < node.size(); ++k)
      find_named({"lower", "upper"}, node.key(k), "key");
    lower = node["lower"].number_or(lower);
    upper = node["upper"].number_or(upper);
  } else if (node) {
    node.reject("expected a range such as `[0, 1]`, or `{}` for the variable's own bounds");
  }
  if (!std::isfinite(upper - lower) || lower >= upper) {
    key.reject("`" + variable.name + "` needs a finite range, from low to high, such as `[0, 1]`");
  }
  if (lower < variable.lower || upper > variable.upper) {
    node.reject("this range goes beyond the bounds of `" + variable.name + "`: widen them");
  }
  variable.lower = lower;
  variable.upper = upper;
  variable.start = not_a_number;
  variable.scale = upper - lower;
  return variable;
}

}  // namespace

Parameters Parameters::read(const Stage& stage) {
  const Node given = stage.option("parameters");
  if (!given.is_map() || given.size() == 0) given.reject("expected a map such as `{w: [0, 1]}`");
  const std::vector<Variable> variables = stage.problem().shape().variables;
  Indices hidden;
  std::vector<Variable> ranges;
  for (std::size_t k = 0; k < given.size(); ++k) {
    for (const std::size_t i : find_variables(stage.problem(), given.key(k))) {
      if (std::count(hidden.begin(), hidden.end(), i) > 0) {
        given.key(k).reject("`" + variables[i].name + "` has a range already");
      }
      hidden.push_back(i);
      ranges.push_back(with_range(variables[i], given.item(k), given.key(k)));
    }
  }
  if (hidden.size() == variables.size()) {
    given.reject("every variable is a parameter: leave at least one to design");
  }
  return {Partition(stage.problem(), hidden), ranges};
}

std::string Parameters::describe(View values) const {
  std::string text;
  for (std::size_t p = 0; p < ranges.size(); ++p) {
    text += (p > 0 ? ", " : "") + ranges[p].name + " = " + show(values[p]);
  }
  return text;
}

}  // namespace ravine
