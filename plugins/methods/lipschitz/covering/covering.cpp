// All the local minima of a function of one variable, by covering its range with a grid.
//
// If the slope is nowhere steeper than L, a grid with step 2ε/L has a node within ε of the global
// minimum's value. Each node that is no higher than its neighbours brackets a local minimum, and a
// child method refines each bracket.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "numerics/one_variable/refinement.hpp"

namespace ravine::one_variable {
namespace {

std::size_t grid_points(const Stage& stage, double length) {
  constexpr double most = 1e7;
  const Node lipschitz = stage.option("lipschitz");
  const Node accuracy = stage.option("accuracy");
  if (!accuracy) return stage.option("points").count();
  if (!lipschitz) accuracy.reject("`accuracy` needs `lipschitz`; or set the grid by `points`");
  const double cells = std::ceil(length * lipschitz.number() / (2 * accuracy.number()));
  if (cells > most) {
    accuracy.reject("this `accuracy` needs " + show(cells, 3) + " points: ask for less, since " +
                    "the minima are refined afterwards, or use `piyavskii`");
  }
  return static_cast<std::size_t>(std::max(cells, 2.0)) + 1;
}

void tabulate(Curve& curve) {
  const Stage& stage = curve.stage();
  const Vector nodes = curve.range().nodes(grid_points(stage, curve.range().length()));
  const double step = nodes[1] - nodes[0];
  // A start that all but lies on a node would be that node's neighbour, and spoil its bracket.
  const double start = stage.candidates()[0].x[0];
  const bool on_node = std::abs(std::remainder(start - nodes[0], step)) < step / 1000;
  const std::vector<Sample> grid = curve.at(nodes);
  if (on_node) stage.problem().evaluate(Vector{start});
  if (!on_node || curve.best().failed()) curve.start();

  const Node lipschitz = stage.option("lipschitz");
  if (!lipschitz) return;
  for (std::size_t i = 1; i < grid.size(); ++i) {
    if (grid[i - 1].failed() || grid[i].failed()) return;
    const double rise = std::abs(grid[i].value - grid[i - 1].value) - curve.rounding(grid[i].value);
    if (rise > (1 + 1e-6) * lipschitz.number() * step) {
      stage.warn("a slope of " + show(rise / step) + " contradicts `lipschitz`: nothing is proven");
      return;
    }
  }
  stage.publish("guaranteed_accuracy", lipschitz.number() * step / 2);
}

/// Each evaluation shortens a bracket by about τ, so it gains most on the one that is then longest.
/// That makes the sum of the final lengths least.
void share_out(std::size_t budget, std::vector<Refinement>& brackets) {
  std::vector<std::pair<double, std::size_t>> lengths;
  for (std::size_t i = 0; i < brackets.size(); ++i) {
    lengths.emplace_back(brackets[i].interval.length(), i);
  }
  std::make_heap(lengths.begin(), lengths.end());
  for (; budget > 0; --budget) {
    std::pop_heap(lengths.begin(), lengths.end());
    lengths.back().first /= std::numbers::phi;
    ++brackets[lengths.back().second].budget;
    std::push_heap(lengths.begin(), lengths.end());
  }
}

void publish(const Stage& stage, std::vector<Candidate> minima) {
  std::stable_sort(minima.begin(), minima.end(), [](const Candidate& a, const Candidate& b) {
    return a.objective < b.objective;
  });
  Value table = Value::list();
  for (const Candidate& minimum : minima) {
    table.add(Value::map(
        {{"x", minimum.x[0]}, {"objective", in_users_sign(stage.problem(), minimum.objective)}}));
  }
  stage.publish("minima", table);
  stage.keep(minima);
}

Ending covering(Stage& stage) {
  Curve curve(stage);
  tabulate(curve);
  std::vector<Refinement> brackets;
  for (const Dip& dip : curve.dips()) brackets.push_back({dip.interval(), dip.low});

  std::vector<Candidate> minima;
  if (const Node shared = stage.option("shared_budget")) {
    share_out(shared.count(), brackets);
    std::erase_if(brackets, [&](const Refinement& bracket) {
      if (bracket.budget == 0) minima.push_back({{bracket.start.x}, bracket.start.value});
      return bracket.budget == 0;
    });
  }
  const std::vector<Candidate> refined =
      refine(stage, stage.option("pipeline").pipeline(), brackets);
  for (std::size_t i = 0; i < brackets.size(); ++i) {
    stage.report(refined[i].x, refined[i].objective,
                 {{"lower", brackets[i].interval.lower},
                  {"upper", brackets[i].interval.upper},
                  {"budget", brackets[i].budget}});
    minima.push_back(refined[i]);
  }
  publish(stage, minima);
  return converged("found " + std::to_string(minima.size()) +
                   (minima.size() == 1 ? " local optimum" : " local optima"));
}

}  // namespace
}  // namespace ravine::one_variable

RAVINE_STAGE("covering", ravine::one_variable::covering)
