// The frame round a unimodal search: the first interval before it, and the checks after it.
#include <cmath>
#include <ravine/text.hpp>

#include "numerics/one_variable/bracketing.hpp"
#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {
namespace {

using Narrow = void (*)(Search&);

/// A search that ends against a bound has come near it, but has not been there.
void try_ends(Search& search) {
  for (const double end : {search.range().lower, search.range().upper}) {
    if (search.interval.contains(end)) search.at(end);
  }
}

Ending found(const Search& search) {
  if (!search.range().surrounds(search.best().x)) {
    return converged("the best point is at an end of the range");
  }
  return converged("the interval is " + show(search.interval.length(), 3) + " long");
}

/// Whether the steps ran into a bound, and the function still falls there.
bool falls_into_bound(Search& search) {
  const Sample end = search.best();
  if (search.range().surrounds(end.x)) return false;
  const double inward = std::copysign(search.least_step(), search.interval.middle() - end.x);
  if (search.at(end.x + inward).value <= end.value + 100 * search.rounding(end.value)) return false;
  search.keep_lowest_dip();
  return true;
}

Ending search_from_best(Search& search, Narrow narrow, double step) {
  const Bracketing bracketing = bracket_minimum(search, step);
  if (bracketing == Bracketing::still_falling) {
    return stalled("the objective still improves at " + show(search.best().x, 3));
  }
  search.begin(search.lowest_dip().interval());
  if (bracketing == Bracketing::no_descent) return stalled("no step improves on the start");
  if (!falls_into_bound(search)) narrow(search);
  return found(search);
}

Ending search_whole_range(Search& search, Narrow narrow) {
  const Candidate& given = search.stage().candidates()[0];
  search.begin(search.range());
  // A start in the middle is only the default. It waits until the end, so that a budget of N
  // buys the method's own N points.
  const bool by_default = std::isnan(given.objective) &&
                          std::abs(given.x[0] - search.interval.middle()) <= grain(given.x[0]);
  if (!by_default) search.start();
  narrow(search);
  try_ends(search);

  const bool planned = static_cast<bool>(search.stage().option("points"));
  if (by_default && !planned) {
    const double answer = search.best().value;
    if (search.start().value < answer && !search.interval.contains(search.best().x)) {
      search.begin(search.lowest_dip().interval());
      narrow(search);
    }
  }
  return found(search);
}

Ending run(Search& search, Narrow narrow) {
  const Problem& problem = search.stage().problem();
  const double advice = search.stage().candidates()[0].step;
  const double length = search.range().length();
  if (problem.is(RAVINE_LINE) || advice > 0 || !std::isfinite(length)) {
    const double x = search.start().x;
    const double usual =
        problem.is(RAVINE_LINE) ? 1 : std::max(std::abs(x), problem.scale()[0]) / 10;
    return search_from_best(search, narrow, advice > 0 ? advice : usual);
  }
  return search_whole_range(search, narrow);
}

}  // namespace

Ending minimize(Stage& stage, Narrow narrow) {
  Search search(stage);
  try {
    Ending ending = run(search, narrow);
    stage.publish("interval", search.interval.ends());
    return ending;
  } catch (const Stopped&) {
    stage.publish("interval", search.interval.ends());
    throw;
  }
}

}  // namespace ravine::one_variable
