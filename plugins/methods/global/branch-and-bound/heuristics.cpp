#include "heuristics.hpp"

#include <set>

#include "split.hpp"

namespace ravine::branching {
namespace {

/// Fixes the variable at the nearest allowed value, or else keeps it to the other side.
bool round_one(const Formulation& formulation, std::size_t i, double value, Box& box) {
  if (box[i].is_point()) return true;
  const Split split(formulation.problem, i, box[i], value);
  const double nearest = split.nearer() == Side::down ? split.down.upper : split.up.lower;
  for (const Interval choice : {Interval{nearest, nearest}, split.part(split.farther())}) {
    Box trial = box;
    trial[i] = choice;
    if (const std::optional<Box> ranges = formulation.tighten(std::move(trial))) {
      std::copy_n(ranges->begin(), box.size(), box.begin());
      return true;
    }
  }
  return false;
}

}  // namespace

void dive(const Formulation& formulation, Relaxations& relaxations, Vector x) {
  constexpr std::size_t most_solves = 12;
  constexpr std::size_t steps = 3;  // Each solve is followed by the rounding of this share.
  Box box = formulation.root;
  for (std::size_t solves = 0; solves <= most_solves; ++solves) {
    std::vector<Split> splits = splits_at(formulation.problem, box, x);
    std::erase_if(splits, [](const Split& split) { return split.is_met(); });
    if (splits.empty()) break;
    // In a choice of one among many, taking one decides more than leaving one out.
    std::ranges::stable_sort(splits, std::greater(), &Split::fraction);
    const std::size_t count = solves == most_solves ? splits.size() : 1 + splits.size() / steps;
    for (const Split& split : std::span(splits).first(std::min(count, splits.size()))) {
      const bool is_first = &split == splits.data();
      const double value = is_first ? split.up.lower : x[split.variable];
      if (!round_one(formulation, split.variable, value, box)) return;
    }
    const Point point = relaxations.solve(Subproblem(formulation, box), x);
    if (!point.feasible) return;
    x = point.x;
  }
  relaxations.complete(x);
}

void pump(const Formulation& formulation, Relaxations& relaxations, const BestChoice& best,
          Random& random, Vector x) {
  constexpr int most_rounds = 15;
  const Subproblem whole(formulation, formulation.root);
  std::set<Vector> visited;
  for (int round = 0; round < most_rounds && !best.exists(); ++round) {
    // The distance to the rounded point is linear on the side of it where x lies.
    const std::vector<Split> splits = splits_at(formulation.problem, whole.box, x);
    Vector costs(x.size());
    const auto pull = [&](const Split& split, Side side) {
      costs[split.variable] = (side == Side::down ? 1 : -1) / (split.up.lower - split.down.upper);
    };
    for (const Split& split : splits) pull(split, split.nearer());
    const bool is_cycling = !visited.insert(costs).second;
    for (const Split& split : splits) {
      constexpr double least_chance = 0.03;
      if (is_cycling && random.uniform() < least_chance + split.distance(split.nearer()))
        pull(split, split.farther());
    }

    // Each variable is held between its two nearest allowed values, where that distance holds.
    Box cell = whole.box;
    for (const Split& split : splits) cell[split.variable] = {split.down.upper, split.up.lower};
    const Point point = relaxations.solve(Subproblem(formulation, cell), x, costs);
    if (point.failed) return;
    x = point.x;
    if (formulation.tighten(formulation.fixed_at(x))) relaxations.complete(x);
  }
}

}  // namespace ravine::branching
