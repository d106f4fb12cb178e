// Exhaustive search: evaluate every node of an even grid over the box, its faces included, and keep
// the best few that lie apart. An integer or a catalogue with few values has each of them tried.
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "numerics/sampling/sampler.hpp"

namespace ravine {
namespace {

/// How many nodes each variable gets.
std::vector<std::size_t> node_counts(const Stage& stage, const SearchBox& box) {
  constexpr double usual_total = 2000;
  const double root = std::pow(usual_total, 1 / static_cast<double>(box.size()));
  // An odd number puts a node in the middle.
  const double points =
      stage.option("points").number_or(std::max(2 * std::floor(root / 2) + 1, 3.0));
  std::vector<std::size_t> counts(box.size());
  for (std::size_t i = 0; i < box.size(); ++i) {
    counts[i] = static_cast<std::size_t>(std::min(points, box.choices(i)));
  }
  return counts;
}

/// Counts on like an odometer. False once it has gone all the way round.
bool next_node(std::vector<std::size_t>& node, const std::vector<std::size_t>& counts) {
  for (std::size_t i = node.size(); i-- > 0;) {
    if (++node[i] < counts[i]) return true;
    node[i] = 0;
  }
  return false;
}

Ending grid_scan(Stage& stage) {
  const SearchBox box(stage);
  const std::vector<std::size_t> counts = node_counts(stage, box);
  double total = 1;
  for (const std::size_t count : counts) total *= static_cast<double>(count);
  stage.publish("nodes", total);

  Shortlist shortlist(stage, box);
  if (total > static_cast<double>(stage.budget_left())) {
    stage.warn("the budget does not cover the grid of " + show(total, 10) +
               " nodes: give fewer `points`, or use `random-search`");
  }
  std::vector<std::size_t> node(box.size());
  for (bool more = true; more;) {
    std::vector<Vector> xs;
    for (const std::size_t size = shortlist.batch_size(); more && xs.size() < size;
         more = next_node(node, counts)) {
      Vector& x = xs.emplace_back(box.size());
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double last = std::max(static_cast<double>(counts[i]) - 1, 1.0);
        x[i] = box.at(i, static_cast<double>(node[i]) / last);
      }
    }
    shortlist.sample(xs);
  }
  return shortlist.ending("scanned " + show(total, 16) + " nodes");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("grid-scan", ravine::grid_scan)
