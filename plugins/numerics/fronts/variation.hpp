// Making new points from known ones. All of it works on sites of the UnitCube.
#pragma once

#include <cstdint>
#include <ravine/random.hpp>
#include <unordered_set>

#include "numerics/surrogates/unit_cube.hpp"

namespace ravine::fronts {

/// A Latin hypercube: each variable has one value in each of `count` equal stretches.
std::vector<Vector> spread_sites(const UnitCube& cube, std::size_t count, Random& random);

/// Deb and Agrawal's simulated binary crossover. Half the coordinates are those of `first`, and
/// each of the others lies near that of either parent, at a distance that scales with theirs.
Vector crossed(Vector first, View second, Random& random);

/// Moves coordinate `i`, and a discrete one at least to the next value.
void move_coordinate(const UnitCube& cube, Vector& site, std::size_t i, double step);

/// Deb's polynomial mutation, of each coordinate with this probability.
void mutate(const UnitCube& cube, Vector& site, double probability, Random& random);

/// The points that have been asked for, so that none is paid for twice.
class Novelty {
 public:
  /// True the first time that it is given `x`.
  bool admits(View x);

 private:
  std::unordered_set<std::uint64_t> hashes_;
};

}  // namespace ravine::fronts
