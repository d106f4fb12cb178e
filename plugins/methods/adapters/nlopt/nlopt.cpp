// The adapter for NLopt. The host keeps the budget and the best point, so NLopt's own limits and
// the point that it returns are not used.
//
// The stand-in values of failed points mislead a local algorithm, which may then stop early. A
// search that met any is therefore begun again from its best point, with a shorter first step.
// One that has travelled far is begun again too, in units that suit the place it has reached.
#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "algorithms.hpp"
#include "search.hpp"

namespace ravine::adapters {
namespace {

/// As a share of each variable's magnitude.
double first_step(const Stage& stage, const Point& start) {
  if (const Node step = stage.option("step")) return step.number();
  const double advice = stage.candidates()[0].step;
  if (!(advice > 0)) return 0.25;
  double largest = 0;
  for (std::size_t i = 0; i < start.x.size(); ++i) {
    largest = std::max({largest, std::abs(start.x[i]), stage.problem().scale()[i]});
  }
  return std::max(advice / largest, 100 * stage.option("tolerance").number());
}

Ending nlopt(Stage& stage) {
  const Algorithm& algorithm = choose_algorithm(stage);
  const Want want = Search::want(algorithm);
  Point start = stage.start(want);
  for (double step = first_step(stage, start);;) {
    Search search(stage, algorithm, start, step);
    Ending ending = search.run();
    const bool misled = search.met_failed_points() && !algorithm.is(Algorithm::global);
    if (!search.has_outgrown_units()) {
      if (!misled || step < 100 * stage.option("tolerance").number()) return ending;
      step /= 10;
    }
    start = stage.problem().evaluate(search.best().x, want);
    if (start.failed) return ending;
  }
}

}  // namespace
}  // namespace ravine::adapters

RAVINE_STAGE("nlopt", ravine::adapters::nlopt)
