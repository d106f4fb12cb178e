#include "numerics/local/interior_start.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

constexpr double cold_margin = 1e-2;
constexpr double warm_margin = 1e-5;

bool starts_warm(const Stage& stage) {
  if (const Node start = stage.option("start")) return start.text() == "warm";
  const Candidate& first = stage.candidates()[0];
  return !std::isnan(first.objective) && first.violation <= stage.problem().tolerance();
}

Vector moved_inside(const Problem& problem, Vector x, double margin) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    const double gap = margin * std::min(magnitude(problem, x, i), upper - lower);
    x[i] = std::clamp(x[i], lower + gap, upper - gap);
  }
  return x;
}

}  // namespace

// The move comes before any evaluation, as a logarithm or a root has no slope on its bound.
InteriorStart::InteriorStart(Stage& stage, Want want)
    : warm(starts_warm(stage)), margin(warm ? warm_margin : cold_margin) {
  const Problem& problem = stage.problem();
  point = problem.evaluate(moved_inside(problem, stage.candidates()[0].x, margin), want);
  if (!point.failed) return;
  point = stage.start(want);
  Point inside = problem.evaluate(moved_inside(problem, point.x, margin), want);
  if (!inside.failed) point = std::move(inside);
}

double objective_size(const Problem& problem, const Point& point) {
  double size = std::abs(point.objective) / static_cast<double>(problem.size());
  for (std::size_t i = 0; i < problem.size(); ++i) {
    size = std::max(size, std::abs(point.gradient[i]) * magnitude(problem, point.x, i));
  }
  return std::isnormal(size) ? size : 1;
}

}  // namespace ravine
