#include "numerics/reformulation/merit.hpp"

#include <cmath>

#include "numerics/scaling/slopes.hpp"

namespace ravine {
namespace {

/// A constraint with d variables adds d² entries to the Hessian. Beyond this many for each variable
/// and each of the Jacobian's entries, the Hessian is no longer worth a pattern.
constexpr std::size_t most_fill = 100;

/// The problem's own entries, and those of ∇gⱼ∇gⱼᵀ. None for a problem that is not sparse.
Pattern merit_hessian_pattern(const Problem& problem) {
  const Pattern& own = problem.structure().hessian;
  if (!own || !has_sparse_constraints(problem)) return {};
  const Pattern& jacobian = problem.constraint_pattern();
  std::size_t fill = 0;
  for (std::size_t j = 0; j < jacobian.rows(); ++j)
    fill += jacobian.row(j).size() * jacobian.row(j).size();
  if (fill > most_fill * (problem.size() + jacobian.size())) return {};

  std::vector<Pattern::Indices> rows(problem.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i].assign(own.row(i).begin(), own.row(i).end());
  for (std::size_t j = 0; j < jacobian.rows(); ++j) {
    const auto used = jacobian.row(j);
    for (auto i = used.begin(); i != used.end(); ++i)
      rows[*i].insert(rows[*i].end(), used.begin(), i + 1);
  }
  return Pattern::of_rows(std::move(rows));
}

void merit_gradient(const Problem& problem, const Point& point, const std::vector<Term>& chain,
                    std::span<double> gradient) {
  std::fill(gradient.begin(), gradient.end(), 0);
  add_scaled(gradient, chain[0].slope, point.gradient);
  for (std::size_t j = 0; j + 1 < chain.size(); ++j) {
    for_slopes(problem, point, j,
               [&](std::size_t i, double slope) { gradient[i] += chain[j + 1].slope * slope; });
  }
}

/// Calls `add(i, k, amount)` for the entries of Σ φⱼ″∇gⱼ∇gⱼᵀ, in both triangles.
template <class Add>
void add_curved_terms(const Problem& problem, const Point& point, const std::vector<Term>& chain,
                      double weight, const Add& add) {
  for (std::size_t j = 0; j + 1 < chain.size(); ++j) {
    if (chain[j + 1].curvature == 0) continue;
    problem.poll();
    for_slopes(problem, point, j, [&](std::size_t i, double first) {
      const double factor = weight * chain[j + 1].curvature * first;
      for_slopes(problem, point, j,
                 [&](std::size_t k, double second) { add(i, k, factor * second); });
    });
  }
}

void dense_merit_hessian(const Problem& problem, Point& point, const std::vector<Term>& chain,
                         const Call& call) {
  Matrix& hessian = point.hessian;
  if (chain[0].curvature != 0)
    add_outer(hessian, call.weights[0] * chain[0].curvature, point.gradient, point.gradient);
  add_curved_terms(problem, point, chain, call.weights[0],
                   [&](std::size_t i, std::size_t k, double amount) { hessian(i, k) += amount; });
  std::copy(hessian.entries().begin(), hessian.entries().end(), call.hessian.begin());
}

void packed_merit_hessian(const Problem& problem, const Point& point,
                          const std::vector<Term>& chain, const Pattern& pattern,
                          const Call& call) {
  const Pattern& own = problem.hessian_pattern();
  std::fill(call.packed_hessian.begin(), call.packed_hessian.end(), 0);
  for (std::size_t i = 0; i < own.rows(); ++i) {
    for (std::size_t k = own.begin(i); k < own.end(i); ++k)
      call.packed_hessian[pattern.find(i, own.column(k))] = point.packed_hessian[k];
  }
  add_curved_terms(problem, point, chain, call.weights[0],
                   [&](std::size_t i, std::size_t k, double amount) {
                     if (k <= i) call.packed_hessian[pattern.find(i, k)] += amount;
                   });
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

void Merit::evaluate(const Problem& problem, const Pattern& pattern, const Batch& batch) const {
  // Values come first: they say which points are worth derivatives, and weigh the Hessian.
  const Want want = batch.want();
  std::vector<Point> points =
      problem.evaluate(batch.points(), has(want, Want::relaxed) ? Want::relaxed : Want::values);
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
  const bool curved = has(want, Want::hessian | Want::packed_hessian);
  if (!curved && !has(want, Want::gradient)) return;

  std::vector<std::vector<Term>> chains;
  Vector weights;
  for (std::size_t u = 0; u < usable.size(); ++u) {
    chains.push_back(terms(usable[u]));
    if (!curved) continue;
    for (const Term& term : chains[u]) weights.push_back(batch[places[u]].weights[0] * term.slope);
  }
  problem.update(usable, want | slopes_for(problem), weights);

  for (std::size_t u = 0; u < usable.size(); ++u) {
    const Call call = batch[places[u]];
    if (usable[u].failed) {
      call.fail();
      continue;
    }
    if (!call.gradient.empty()) merit_gradient(problem, usable[u], chains[u], call.gradient);
    if (!call.hessian.empty()) dense_merit_hessian(problem, usable[u], chains[u], call);
    if (!call.packed_hessian.empty())
      packed_merit_hessian(problem, usable[u], chains[u], pattern, call);
  }
}

Model Merit::model(const Problem& problem) const {
  Shape shape;
  shape.variables = problem.shape().variables;
  shape.flags = inherited_flags(problem) | RAVINE_HESSIANS | RAVINE_CONCURRENT;
  shape.precision = problem.raw()->precision;
  shape.structure.relaxable = problem.structure().relaxable;
  if (is_linear_in_objective()) shape.structure.hessian = merit_hessian_pattern(problem);
  const Pattern pattern = shape.structure.hessian;
  return Model::batched(std::move(shape), [this, &problem, pattern](const Batch& batch) {
    evaluate(problem, pattern, batch);
  });
}

}  // namespace ravine
