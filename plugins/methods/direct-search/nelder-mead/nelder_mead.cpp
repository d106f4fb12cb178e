// Nelder and Mead's simplex method, with the rules of acceptance of Lagarias, Reeds, Wright and
// Wright. The worst of n + 1 vertices is reflected through the centroid of the others; the step is
// expanded if it does well and contracted if it does badly; if that fails too, the simplex shrinks.
//
// A trial point is moved inside the bounds. That can flatten the simplex, and even without bounds
// it can collapse where there is no minimum (McKinnon). So a collapse is believed only when a
// fresh simplex about the best vertex collapses in the same place.
#include <ravine/plugin.hpp>

#include "numerics/linalg/limits.hpp"
#include "simplex.hpp"

namespace ravine {
namespace {

struct Coefficients {
  double reflection = 1;
  double expansion = 2;
  double contraction = 0.5;
  double shrinkage = 0.5;
};

Coefficients read_coefficients(const Stage& stage) {
  const std::string_view set = stage.option("coefficients").text();
  const double n = std::max(2.0, static_cast<double>(stage.problem().size()));
  Coefficients c;
  if (set == "adaptive") c = {1, 1 + 2 / n, 0.75 - 0.5 / n, 1 - 1 / n};
  if (set == "parkinson-hutchinson") c = {2, 2.5, 0.25, 0.5};
  return {stage.option("reflection").number_or(c.reflection),
          stage.option("expansion").number_or(c.expansion),
          stage.option("contraction").number_or(c.contraction),
          stage.option("shrinkage").number_or(c.shrinkage)};
}

/// `corner`, and a step from it along each axis: backwards where there is more room that way.
std::vector<Point> vertices_at(const Problem& problem, const Vector& corner, View steps) {
  std::vector<Vector> xs(problem.size() + 1, corner);
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double ahead = std::min(steps[i], problem.upper()[i] - corner[i]);
    const double behind = std::min(steps[i], corner[i] - problem.lower()[i]);
    xs[i + 1][i] = snap(*problem.raw(), i, corner[i] + (ahead >= behind ? ahead : -behind));
  }
  return problem.evaluate(std::move(xs));
}

std::vector<Point> first_vertices(Stage& stage) {
  const Problem& problem = stage.problem();
  const Node given = stage.option("simplex");
  if (!given) {
    const Point start = stage.start();
    return vertices_at(problem, start.x, first_steps(stage, start.x));
  }
  const std::size_t n = problem.size();
  const std::string rule = "`simplex` must list " + std::to_string(n + 1) + " vertices of " +
                           std::to_string(n) + " numbers, one for each variable that is not fixed";
  if (!given.is_list() || given.size() != n + 1) given.reject(rule);
  std::vector<Vector> xs;
  for (std::size_t k = 0; k <= n; ++k) {
    if (given.item(k).size() != n) given.item(k).reject(rule);
    xs.push_back(problem.clamp(given.item(k).numbers()));
  }
  return problem.evaluate(std::move(xs));
}

/// One iteration. It returns the factor of the step that it took, or 0 for a shrinkage.
double iterate(Simplex& simplex, const Coefficients& c, Point& reflected, Point& other) {
  constexpr auto is_lower = Simplex::is_lower;
  const auto accept = [&](Point& trial, double factor) {
    simplex.replace_worst(trial);
    return factor;
  };

  simplex.probe(c.reflection, reflected);
  if (is_lower(reflected, simplex.best())) {
    simplex.probe(c.reflection * c.expansion, other);
    if (is_lower(other, reflected)) return accept(other, c.reflection * c.expansion);
    return accept(reflected, c.reflection);
  }
  if (is_lower(reflected, simplex.second_worst())) return accept(reflected, c.reflection);

  const bool outside = is_lower(reflected, simplex.worst());
  const double factor = outside ? c.reflection * c.contraction : -c.contraction;
  simplex.probe(factor, other);
  if (outside ? !is_lower(reflected, other) : is_lower(other, simplex.worst())) {
    return accept(other, factor);
  }
  simplex.shrink(c.shrinkage);
  return 0;
}

Ending nelder_mead(Stage& stage) {
  require_dense_matrices(stage, 3, "use `hooke-jeeves` or `l-bfgs-b`");
  const Problem& problem = stage.problem();
  const Coefficients coefficients = read_coefficients(stage);
  // Rounding keeps the vertices a few units in the last place apart.
  const double tolerance = std::max(stage.option("tolerance").number(), 16 * epsilon);
  const std::size_t most_restarts = stage.option("restarts").count_or(SIZE_MAX);
  IterationLimit iterations(stage);

  std::vector<Point> vertices = first_vertices(stage);
  Point reflected = vertices[0];
  Point other = vertices[0];
  Point last_collapse;
  for (std::size_t restarts = 0;; ++restarts) {
    stage.publish("restarts", restarts);
    Simplex simplex(problem, std::move(vertices));
    if (simplex.best().failed) return stalled("no vertex of the simplex has a value");
    while (!simplex.has_collapsed(tolerance)) {
      if (!iterations.allows_another()) return iterations.ending();
      const double factor = iterate(simplex, coefficients, reflected, other);
      if (stage.observed()) {
        stage.report(simplex.best(), {{"size", simplex.size()}, {"factor", factor}});
      }
    }

    const Point& best = simplex.best();
    if (restarts == most_restarts) return converged("the simplex has collapsed");
    double moved = 0;
    if (restarts > 0) {
      moved = relative_distance(problem, best.x, last_collapse.x);
      const double gain = last_collapse.objective - best.objective;
      if (moved <= 10 * tolerance || gain <= 10 * resolution(problem, best.objective)) {
        return converged("a fresh simplex collapsed in the same place");
      }
    }
    const double size = std::min(std::max({1e3 * tolerance, 1e-5, 10 * moved}), 0.25);
    Vector steps(problem.size());
    for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = size * magnitude(problem, best.x, i);
    last_collapse = best;
    vertices = vertices_at(problem, best.x, steps);
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("nelder-mead", ravine::nelder_mead)
