#include "numerics/fronts/variation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace ravine::fronts {
namespace {

// The usual distribution indices: the larger, the nearer a child stays to its parents.
constexpr double crossover_index = 15;
constexpr double mutation_index = 20;

}  // namespace

std::vector<Vector> spread_sites(const UnitCube& cube, std::size_t count, Random& random) {
  std::vector<Vector> sites(count, Vector(cube.size()));
  Vector strata(count);
  std::iota(strata.begin(), strata.end(), 0);
  for (std::size_t i = 0; i < cube.size(); ++i) {
    random.shuffle(strata);
    for (std::size_t p = 0; p < count; ++p)
      sites[p][i] = (strata[p] + random.uniform()) / static_cast<double>(count);
  }
  return sites;
}

Vector crossed(Vector first, View second, Random& random) {
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (random.uniform() < 0.5) continue;
    const double u = random.uniform();
    const double spread = std::pow(u < 0.5 ? 2 * u : 0.5 / (1 - u), 1 / (crossover_index + 1));
    const double side = random.uniform() < 0.5 ? 1 : -1;
    first[i] = (first[i] + second[i] + side * spread * (first[i] - second[i])) / 2;
  }
  return first;
}

void move_coordinate(const UnitCube& cube, Vector& site, std::size_t i, double step) {
  const double from = site[i];
  site[i] += step;
  if (!std::ranges::binary_search(cube.discrete(), i)) return;
  if (cube.shifted(i, site[i], 0) == cube.shifted(i, from, 0))
    site[i] = cube.shifted(i, from, step < 0 ? -1 : 1);
}

void mutate(const UnitCube& cube, Vector& site, double probability, Random& random) {
  for (std::size_t i = 0; i < site.size(); ++i) {
    if (random.uniform() >= probability) continue;
    // Where a bound is missing a site may lie far outside the cube, and its steps grow with it.
    const double length = std::max(std::abs(site[i]), 1.0) *
                          (1 - std::pow(random.uniform(), 1 / (mutation_index + 1)));
    move_coordinate(cube, site, i, random.uniform() < 0.5 ? length : -length);
  }
}

bool Novelty::admits(View x) {
  constexpr std::size_t most_remembered = 200'000;
  if (hashes_.size() == most_remembered) hashes_.clear();
  std::uint64_t hash = 0;
  for (const double value : x) hash = mix_seed(hash, std::bit_cast<std::uint64_t>(value));
  return hashes_.insert(hash).second;
}

}  // namespace ravine::fronts
