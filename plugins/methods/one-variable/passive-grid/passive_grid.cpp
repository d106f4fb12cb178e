// Passive search: all N points are fixed beforehand, so they can be evaluated at once.
//
// For odd N the best plan spaces them evenly, and leaves 2/(N + 1) of the interval. For even N it
// spaces N/2 pairs evenly, each ε wide, and leaves 1/(N/2 + 1) + ε.
//
// Departure: one grid is seldom fine enough, so unless N is given, grid follows grid.
#include <ravine/plugin.hpp>

#include "numerics/one_variable/search.hpp"

namespace ravine::one_variable {
namespace {

Vector plan(const Search& search, std::size_t count) {
  const bool paired = count % 2 == 0;
  const std::size_t cells = (paired ? count / 2 : count) + 1;
  const Vector nodes = search.interval.nodes(cells + 1);
  const double half = std::min(search.separation(), (nodes[1] - nodes[0]) / 2) / 2;
  Vector xs;
  for (std::size_t i = 1; i < cells; ++i) {
    if (paired) xs.push_back(nodes[i] - half);
    xs.push_back(paired ? nodes[i] + half : nodes[i]);
  }
  return xs;
}

void narrow(Search& search) {
  constexpr std::size_t usual_points = 15;
  const Stage& stage = search.stage();
  const Node points = stage.option("points");
  const std::size_t rounds = stage.option("rounds").count_or(points ? 1 : SIZE_MAX);

  for (std::size_t round = 0; round < rounds; ++round) {
    const std::size_t count = search.affordable(points.count_or(usual_points));
    search.keep_around_lowest(search.at(plan(search, count)));
    search.report({{"points", count}});
    if (search.resolved()) return;
  }
}

Ending passive_grid(Stage& stage) { return minimize(stage, narrow); }

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("passive-grid", ravine::one_variable::passive_grid)
