// Small random problems with integers, whose answers are found here without the product.
#pragma once

#include <cstdint>
#include <string>

namespace ravine::test {

enum class Family {
  linear,
  convex,
  failing,    ///< Convex, with no value at some points.
  nonconvex,  ///< With terms that could be taken for convex.
};

struct RandomProblem {
  /// With `in_wild_units`, the goal, the rows and the real variable are in units far from 1.
  RandomProblem(Family family, std::uint64_t seed, bool in_wild_units);

  std::string yaml;
  double sign = 1;       ///< -1 if it is maximised.
  double least = 0;      ///< Of the sign times the objective. Infinity if nothing is feasible.
  double precision = 0;  ///< A difference in the objective that no proof may overlook.
  bool has_real = false;
};

}  // namespace ravine::test
