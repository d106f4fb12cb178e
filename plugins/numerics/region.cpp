#include "numerics/region.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {

Region::Region(const Problem& problem, View centre, double reach)
    : lower(to_vector(problem.lower())), upper(to_vector(problem.upper())) {
  constexpr double farthest = 1e300;  // So that the width is finite too.
  for (std::size_t i = 0; i < centre.size(); ++i) {
    if (std::isfinite(width(i))) continue;
    const double radius = reach * std::max(std::abs(centre[i]), problem.scale()[i]);
    lower[i] = std::max({lower[i], centre[i] - radius, std::min(centre[i], -farthest)});
    upper[i] = std::min({upper[i], centre[i] + radius, std::max(centre[i], farthest)});
  }
}

Vector Region::draw(Random& random) const {
  Vector x(lower.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = std::min(random.uniform(lower[i], upper[i]), upper[i]);
  }
  return x;
}

}  // namespace ravine
