// Powell's quadratic interpolation.
//
// A parabola goes through the three lowest points, and its vertex is the next point. Where the
// vertex is far outside the three, or the parabola has no minimum, the step downhill is limited to
// twice their spread.
//
// Departure: the points round the lowest are kept as an interval. A step that would leave it, or
// that gains too little, gives way to one that halves its larger part.
#include <algorithm>
#include <array>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/safeguard.hpp"

namespace ravine::one_variable {
namespace {

/// Powell's opening: a point, a step from it, and then a step further or a step back.
void find_three_points(Search& search) {
  const double step = search.interval.length() / 4;
  if (search.best().failed()) search.start();
  while (search.samples().size() < 3 && !search.resolved()) {
    const double x = search.best().x;
    const double room = search.interval.farther_end(x) - x;
    search.at(x + std::clamp(room / 2, -step, step));
    search.keep_lowest_dip();
  }
}

double next_vertex(const Search& search) {
  std::array<Sample, 3> lowest;
  std::partial_sort_copy(search.samples().begin(), search.samples().end(), lowest.begin(),
                         lowest.end(), [](auto& a, auto& b) { return a.value < b.value; });
  const auto& [first, second, third] = lowest;
  const auto [left, right] = std::minmax({first.x, second.x, third.x});
  const double reach = 2 * (right - left);
  const double vertex = Parabola(first, second, third).vertex;
  if (std::isnan(vertex)) return first.x + std::copysign(reach, first.x - second.x);
  return std::clamp(vertex, first.x - reach, first.x + reach);
}

void narrow(Search& search) {
  find_three_points(search);
  search.keep_lowest_dip();
  Safeguard safeguard;
  while (!search.resolved()) {
    const double vertex = next_vertex(search);
    search.at(safeguard.next(search, search.best().x, vertex));
    search.keep_lowest_dip();
    search.report({{"vertex", vertex}});
  }
}

Ending quadratic_interpolation(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("quadratic-interpolation", ravine::one_variable::quadratic_interpolation)
