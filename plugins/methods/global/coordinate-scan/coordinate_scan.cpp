// A global search along one variable at a time.
//
// Each variable in turn is scanned over its whole range, on an even grid with a random offset.
// A grid ranks deep, narrow dips badly, so the lowest few race: their steps are halved, and after
// each halving the worst drops out. The point moves if the winner is better. Where the objective
// is a sum of terms in one variable each, one cycle finds the basin of the global minimum.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/sampling/incumbent.hpp"
#include "numerics/sampling/sampler.hpp"

namespace ravine {
namespace {

/// A point that is no worse than its neighbours on the grid.
std::vector<Point> lowest_dips(const std::vector<Point>& line, std::size_t most) {
  std::vector<Point> dips;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const bool falls = k == 0 || better(line[k], line[k - 1]);
    const bool rises = k + 1 == line.size() || !better(line[k + 1], line[k]);
    if (falls && rises && !line[k].failed) dips.push_back(line[k]);
  }
  std::stable_sort(dips.begin(), dips.end(), better);
  dips.resize(std::min(dips.size(), most));
  return dips;
}

/// Moves each dip by `step` along variable i, to whichever side is better, and sorts them again.
void deepen(const Problem& problem, std::vector<Point>& dips, std::size_t i, double step) {
  std::vector<Vector> xs;
  for (const Point& dip : dips) {
    for (const double side : {-step, step}) {
      Vector x = dip.x;
      x[i] += side;
      xs.push_back(problem.clamp(std::move(x)));
    }
  }
  const std::vector<Point> sides = problem.evaluate(std::move(xs));
  for (std::size_t k = 0; k < sides.size(); ++k) {
    if (better(sides[k], dips[k / 2])) dips[k / 2] = sides[k];
  }
  std::stable_sort(dips.begin(), dips.end(), better);
}

/// The best point found on the line through `x` along variable i.
Point scan(Stage& stage, const SearchBox& box, const Vector& x, std::size_t i) {
  const double nodes = std::min(stage.option("nodes").number(), box.choices(i));
  const double offset = stage.random().uniform();
  std::vector<Vector> grid(static_cast<std::size_t>(nodes), x);
  for (std::size_t k = 0; k < grid.size(); ++k) {
    grid[k][i] = box.at(i, (static_cast<double>(k) + offset) / nodes);
  }
  const std::size_t most_dips = stage.option("dips").count();
  std::vector<Point> dips = lowest_dips(stage.problem().evaluate(std::move(grid)), most_dips);
  if (dips.empty()) return {};
  if (nodes == box.choices(i)) return dips[0];

  double step = box.width(i) / nodes;
  for (std::size_t halving = 0; halving <= most_dips; ++halving) {
    step /= 2;
    deepen(stage.problem(), dips, i, step);
    if (dips.size() > 1) dips.pop_back();
  }
  return dips[0];
}

Ending coordinate_scan(Stage& stage) {
  constexpr double margin = 1e-6;
  const SearchBox box(stage);
  const std::size_t cycles = stage.option("cycles").count_or(SIZE_MAX);
  Point point = stage.start();
  for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
    const Candidate before = candidate(point);
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (Point found = scan(stage, box, point.x, i); better(found, point)) {
        point = std::move(found);
      }
      stage.report(point, {{"cycle", cycle + 1}, {"variable", i + 1}});
    }
    if (!clearly_better(candidate(point), before, stage.problem().tolerance(), margin)) {
      return converged("no scan along a variable finds a better point");
    }
  }
  return converged("all cycles are done");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("coordinate-scan", ravine::coordinate_scan)
