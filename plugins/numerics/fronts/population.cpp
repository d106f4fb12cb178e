#include "numerics/fronts/population.hpp"

#include <algorithm>
#include <numeric>

namespace ravine::fronts {
namespace {

using Layer = std::vector<std::size_t>;

/// The first layer is the front, the second is the front of the rest, and so on. In lexical order
/// no point dominates one before it, so each goes to the first layer that does not cover it.
std::vector<Layer> layers_of(const CostTable& costs) {
  Layer order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
    return std::ranges::lexicographical_compare(costs[a], costs[b]);
  });
  std::vector<Layer> layers;
  for (const std::size_t i : order) {
    const auto open = std::ranges::partition_point(layers, [&](const Layer& layer) {
      return std::any_of(layer.rbegin(), layer.rend(),
                         [&](std::size_t j) { return CostTable::covers(costs[j], costs[i]); });
    });
    (open != layers.end() ? *open : layers.emplace_back()).push_back(i);
  }
  return layers;
}

/// By crowding distance: the sum, over the criteria, of the gap between a member's neighbours.
void put_roomiest_first(Layer& layer, const CostTable& costs) {
  Vector room(costs.size());
  for (std::size_t k = 0; k < costs.width(); ++k) {
    std::ranges::stable_sort(layer, {}, [&](std::size_t i) { return costs[i][k]; });
    const double range = costs[layer.back()][k] - costs[layer.front()][k];
    if (range == 0) continue;
    room[layer.front()] = room[layer.back()] = infinity;
    for (std::size_t p = 1; p + 1 < layer.size(); ++p)
      room[layer[p]] += (costs[layer[p + 1]][k] - costs[layer[p - 1]][k]) / range;
  }
  std::ranges::stable_sort(layer, std::greater(), [&](std::size_t i) { return room[i]; });
}

}  // namespace

void Population::admit(std::vector<Point> newcomers) {
  std::vector<Point> all = std::exchange(members_, {});
  std::ranges::move(newcomers, std::back_inserter(all));
  std::erase_if(all, [](const Point& point) { return point.failed; });
  std::ranges::stable_sort(all, {}, &Point::x);
  // Not `ranges::unique`, which Clang 14 cannot compile with GCC 12's library.
  const auto same_design = [](const Point& a, const Point& b) { return a.x == b.x; };
  all.erase(std::unique(all.begin(), all.end(), same_design), all.end());
  std::ranges::stable_sort(all, {}, [](const Point& p) { return p.feasible ? 0 : p.violation; });

  CostTable costs(front_.costs().width());
  for (const Point& point : all) {
    if (point.feasible) costs.add(front_.costs_of(point));
  }
  for (Layer& layer : layers_of(costs)) {
    if (members_.size() >= size_) break;
    put_roomiest_first(layer, costs);
    for (const std::size_t i : layer) members_.push_back(std::move(all[i]));
  }
  for (std::size_t i = costs.size(); i < all.size(); ++i) members_.push_back(std::move(all[i]));
  members_.resize(std::min(members_.size(), size_));
}

}  // namespace ravine::fronts
