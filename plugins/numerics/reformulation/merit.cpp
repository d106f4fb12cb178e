#include "numerics/reformulation/merit.hpp"

#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {
namespace {

/// The gradient of the objective for k = 0, else of constraint k - 1.
View gradient_of(const Point& point, std::size_t k) {
  return k == 0 ? View(point.gradient) : point.constraint_jacobian.row(k - 1);
}

}  // namespace

std::vector<Term> Merit::terms(const Point& point) const {
  std::vector<Term> all{objective_term(point.objective)};
  for (std::size_t j = 0; j < point.constraints.size(); ++j) {
    all.push_back(constraint_term(j, point.constraints[j]));
  }
  return all;
}

double Merit::value(const Point& point) const {
  if (point.failed) return infinity;
  double sum = 0;
  for (const Term& term : terms(point)) sum += term.value;
  if (!std::isfinite(sum)) return infinity;
  return sum;
}

Vector Merit::multipliers(const Point& point) const {
  const std::vector<Term> all = terms(point);
  Vector ratios;
  for (std::size_t k = 1; k < all.size(); ++k) ratios.push_back(all[k].slope / all[0].slope);
  return ratios;
}

void Merit::evaluate(const Problem& problem, const Batch& batch) const {
  // Values come first: they say which points are worth derivatives, and weigh the Hessian.
  std::vector<Point> points = problem.evaluate(batch.points());
  std::vector<std::size_t> places;
  std::vector<Point> usable;
  for (std::size_t p = 0; p < points.size(); ++p) {
    batch[p].objective = value(points[p]);
    if (std::isfinite(batch[p].objective)) {
      places.push_back(p);
      usable.push_back(std::move(points[p]));
    } else {
      batch[p].fail();
    }
  }
  if (!has(batch.want(), Want::gradient | Want::hessian)) return;

  const bool curved = has(batch.want(), Want::hessian);
  std::vector<std::vector<Term>> chains;
  Vector weights;
  for (std::size_t u = 0; u < usable.size(); ++u) {
    chains.push_back(terms(usable[u]));
    if (!curved) continue;
    for (const Term& term : chains[u]) weights.push_back(batch[places[u]].weights[0] * term.slope);
  }
  problem.update(usable, batch.want() | first_derivatives, weights);

  for (std::size_t u = 0; u < usable.size(); ++u) {
    const Call call = batch[places[u]];
    Point merit = usable[u];
    merit.objective = call.objective;
    merit.gradient.assign(problem.size(), 0);
    for (std::size_t k = 0; k < chains[u].size() && !merit.failed; ++k) {
      const Term& term = chains[u][k];
      const View slopes = gradient_of(usable[u], k);
      add_scaled(merit.gradient, term.slope, slopes);
      if (curved && term.curvature != 0) {
        add_outer(merit.hessian, call.weights[0] * term.curvature, slopes, slopes);
      }
    }
    call.assign(merit);
  }
}

Model Merit::model(const Problem& problem) const {
  Shape shape;
  shape.variables = problem.shape().variables;
  shape.flags = inherited_flags(problem) | RAVINE_HESSIANS | RAVINE_CONCURRENT;
  shape.precision = problem.raw()->precision;
  return Model::batched(std::move(shape),
                        [this, &problem](const Batch& batch) { evaluate(problem, batch); });
}

}  // namespace ravine
