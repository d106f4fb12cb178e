// Interval halving.
//
// The middle and the two quarter points cut the interval in four. The two quarters round the
// lowest point are kept, and that point is their middle. So each step needs two new points, and N
// points leave 2^(-(N - 1)/2) of the interval.
#include <numeric>
#include <ravine/plugin.hpp>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {
namespace {

void narrow(Search& search) {
  const Interval& interval = search.interval;
  double middle = interval.middle();
  do {
    const std::vector<Sample> row = search.at(
        {std::midpoint(interval.lower, middle), middle, std::midpoint(middle, interval.upper)});
    middle = row[search.keep_around_lowest(row)].x;
    search.report();
  } while (!search.resolved());
}

Ending interval_halving(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("interval-halving", ravine::one_variable::interval_halving)
