#include "numerics/reformulation/partition.hpp"

#include <algorithm>
#include <ravine/text.hpp>

namespace ravine {

Indices find_named(const std::vector<std::string>& names, Node node, const std::string& what) {
  const std::string name(node.text());
  Indices found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name || names[i].starts_with(name + '[')) found.push_back(i);
  }
  if (found.empty()) {
    std::string mend = did_you_mean(name, names);
    if (mend.empty() && !names.empty()) mend = "; name one such as `" + names[0] + '`';
    node.reject("there is no " + what + " `" + name + '`' + mend);
  }
  return found;
}

Indices find_variables(const Problem& problem, Node node) {
  const char* const* names = problem.raw()->variable_names;
  return find_named({names, names + problem.size()}, node, "free variable");
}

Indices complement(const Indices& taken, std::size_t count) {
  Indices rest;
  for (std::size_t i = 0; i < count; ++i) {
    if (std::find(taken.begin(), taken.end(), i) == taken.end()) rest.push_back(i);
  }
  return rest;
}

Vector Partition::join(View outer_values, View inner_values) const {
  Vector x(outer.size() + inner.size());
  for (std::size_t i = 0; i < outer.size(); ++i) x[outer[i]] = outer_values[i];
  for (std::size_t i = 0; i < inner.size(); ++i) x[inner[i]] = inner_values[i];
  return x;
}

}  // namespace ravine
