// Fibonacci search: the best that can be done with a number of points N that is known beforehand.
//
// With F(0) = F(1) = 1, an interval with k points to go is F(k) units long, and has its two points
// F(k - 1) units from each end. Each comparison lowers k by one and leaves one of the two in
// place. At k = 2 both fall on the middle, so the last point goes ε beside the other. N points
// leave 1/F(N) of the interval, plus ε.
//
// When two points tie, the minimum is between them, and the search begins again there with what is
// left of N. Each point is placed from the interval's ends, so that rounding errors do not grow.
#include <cmath>
#include <numbers>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {
namespace {

/// F(k - 1) / F(k)
double longer_share(std::size_t k) {
  constexpr std::size_t settled = 50;  // From here on it is 1/τ to the last digit.
  double share = 1;
  for (std::size_t i = 1; i < std::min(k, settled); ++i) share = 1 / (1 + share);
  return share;
}

/// The N that reaches the tolerance, by F(N) ≈ τ^(N + 1) / √5, with one to spare for ε.
std::size_t points_needed(const Search& search) {
  const double reduction = std::max(search.interval.length() / search.resolution(), 2.0);
  const double steps = std::log(std::sqrt(5.0) * reduction) / std::log(std::numbers::phi);
  return static_cast<std::size_t>(std::ceil(steps));
}

/// The two points of the step with k to go. `kept` is the one that the last step left, or NaN.
Vector place(const Search& search, std::size_t k, double kept) {
  const Interval& interval = search.interval;
  if (k == 2) {
    const double middle = std::isnan(kept) ? interval.middle() : kept;
    return {middle, middle + search.separation()};
  }
  Vector pair{interval.at(1 - longer_share(k)), interval.at(longer_share(k))};
  if (!std::isnan(kept)) pair[kept < interval.middle() ? 0 : 1] = kept;
  return pair;
}

/// `planned` points are spent in full, whatever the tolerance.
void spend(Search& search, std::size_t points, bool planned) {
  double kept = not_a_number;
  for (std::size_t k = points; k >= 2; --k) {
    const std::vector<Sample> pair = search.at(place(search, k, kept));
    kept = pair[search.keep_around_lowest(pair)].x;
    const bool tie = pair[0].value == pair[1].value && kept == search.best().x;
    const std::size_t points_left = k - 2;
    if (tie && points_left != 1) {
      search.interval = {pair[0].x, pair[1].x};
      kept = not_a_number;
      --k;
    }
    search.report({{"points_left", points_left}});
    if (planned ? search.interval.length() <= grain(search.best().x) : search.resolved()) return;
  }
}

/// The tolerance follows the size of x, so one plan may fall short of it.
void reach_tolerance(Search& search) {
  do {
    spend(search, search.affordable(points_needed(search)), false);
  } while (!search.resolved());
}

void narrow(Search& search) {
  if (const Node points = search.stage().option("points")) {
    return spend(search, search.affordable(points.count()), true);
  }
  const Interval first = search.interval;
  reach_tolerance(search);

  // If two points tied with nothing lower between them, each lay in a valley of its own.
  const auto [left, low, right] = search.lowest_dip();
  if (search.interval.surrounds(low.x) || left.value + right.value == 2 * low.value) return;
  search.interval = first;
  search.keep_lowest_dip();
  if (!search.resolved()) reach_tolerance(search);
}

Ending fibonacci(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("fibonacci", ravine::one_variable::fibonacci)
