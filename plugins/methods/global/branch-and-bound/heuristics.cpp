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

/// The variables that are not at allowed values, those nearest to the next one up first: in a
/// choice of one among many, taking one decides more than leaving one out.
std::vector<Split> in_order_of_rounding(const Problem& problem, const Box& box, const Vector& x,
                                        Random* random) {
  constexpr double least_chance_factor = 0.3;
  std::vector<Split> splits = splits_at(problem, box, x);
  std::erase_if(splits, [](const Split& split) { return split.is_met(); });
  Vector rank(x.size());
  for (const Split& split : splits) {
    const double chance = random != nullptr ? random->uniform(least_chance_factor, 1) : 1;
    rank[split.variable] = chance * split.fraction;
  }
  std::ranges::stable_sort(splits, std::greater(),
                           [&](const Split& split) { return rank[split.variable]; });
  return splits;
}

}  // namespace

void dive(const Formulation& formulation, Relaxations& relaxations, const BestChoice& best,
          Vector x, Random* random) {
  constexpr int most_solves = 25;
  constexpr std::size_t steps = 3;  // Each solve is followed by the rounding of this share.
  Box box = formulation.root;
  int solves = 0;
  // Moves into `narrower`, if its relaxation leaves hope.
  const auto enter = [&](const Box& narrower) {
    ++solves;
    const Point point = relaxations.solve(Subproblem(formulation, narrower), x);
    if (!point.feasible || point.objective >= best.cutoff()) return false;
    box = narrower;
    x = point.x;
    return true;
  };
  const auto round_first = [&](std::span<const Split> splits) {
    Box narrower = box;
    for (const Split& split : splits) {
      const double value = &split == splits.data() ? split.up.lower : x[split.variable];
      if (!round_one(formulation, split.variable, value, narrower)) return false;
    }
    return enter(narrower);
  };

  while (solves < most_solves) {
    const std::vector<Split> splits = in_order_of_rounding(formulation.problem, box, x, random);
    if (splits.empty()) break;
    // After a failure fewer are rounded, and at last the first is kept to its other side.
    std::size_t count = 1 + splits.size() / steps;
    while (count > 0 && !round_first(std::span(splits).first(count))) count /= steps;
    if (count > 0) continue;
    Box other = box;
    other[splits[0].variable] = splits[0].down;
    if (!formulation.tighten(other) || !enter(other)) return;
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
