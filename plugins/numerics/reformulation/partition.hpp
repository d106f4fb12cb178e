// Splitting a problem's variables into those that an outer search sees and those hidden from it.
#pragma once

#include <ravine/node.hpp>
#include <ravine/problem.hpp>
#include <string>
#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

using Indices = std::vector<std::size_t>;

/// The places in `names` of the name that `node` holds, or of all the elements of the vector of
/// that name. Rejects the node if there are none; `what` is "variable", "constraint" or the like.
Indices find_named(const std::vector<std::string>& names, Node node, const std::string& what);
Indices find_variables(const Problem& problem, Node node);

/// Those of 0 ... count - 1 that are not in `taken`.
Indices complement(const Indices& taken, std::size_t count);

template <class Items>
auto pick(const Items& items, const Indices& places) {
  std::vector<typename Items::value_type> picked;
  picked.reserve(places.size());
  for (const std::size_t i : places) picked.push_back(items[i]);
  return picked;
}

struct Partition {
  Partition(const Problem& problem, Indices hidden)
      : inner(std::move(hidden)), outer(complement(inner, problem.size())) {}

  /// A point of the whole problem.
  Vector join(View outer_values, View inner_values) const;

  Indices inner;
  Indices outer;
};

}  // namespace ravine
