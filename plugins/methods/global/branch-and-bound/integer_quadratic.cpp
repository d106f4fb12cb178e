#include "integer_quadratic.hpp"

#include "numerics/integers/tangents.hpp"
#include "numerics/linalg/algebra.hpp"

namespace ravine::branching {
namespace {

/// Of each factor, as a polynomial. Infinity if it is none.
Vector degrees_of(const Factorable& form) {
  Vector degrees(form.variable_count, 1);
  for (const Factor& factor : std::span(form.factors).subspan(form.variable_count)) {
    const bool is_sum = factor.kind == Factor::Kind::sum;
    double degree = 0;
    for (const std::size_t f : factor.operands)
      degree = is_sum ? std::max(degree, degrees[f]) : degree + degrees[f];
    const bool is_power =
        factor.kind == Factor::Kind::power && factor.constant > 0 && is_whole(factor.constant);
    const bool is_plain = is_sum || factor.kind == Factor::Kind::product;
    degrees.push_back(is_power ? factor.constant * degree : is_plain ? degree : infinity);
  }
  return degrees;
}

/// The weights of the objective and the constraints in the function that is to be minimised: the
/// objective, with its real variable put in from that one's constraint. Empty if there is none.
Vector weights_without_reals(const Problem& problem, const Point& point) {
  const Pattern& pattern = problem.constraint_pattern();
  Vector weights(1 + problem.constraint_count());
  weights[0] = 1;
  int uses = 0;
  for (std::size_t j = 0; j < pattern.rows(); ++j) {
    for (std::size_t k = pattern.begin(j); k < pattern.end(j); ++k) {
      if (problem.is_discrete(pattern.column(k))) continue;
      const double weight =
          -point.gradient[pattern.column(k)] / point.packed_constraint_jacobian[k];
      const bool binds = std::isnormal(weight) && (weight > 0 || problem.is_equality(j));
      if (!binds || ++uses > 1) return {};
      weights[1 + j] = weight;
    }
  }
  return weights;
}

void add_rows(const Problem& problem, const Point& point, const Vector& weights,
              IntegerQuadratic& made) {
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const Factor row = constraint_tangent(problem, point, j);
    const double weight = weights[1 + j];
    const double unit = row.weights.empty() ? 1 : max_norm(row.weights);
    made.value += weight * point.constraints[j];
    made.rows.push_back(weight == 0 ? point.constraints[j] / unit : 0);
    for (std::size_t k = 0; k < row.operands.size(); ++k) {
      made.gradient[row.operands[k]] += weight * row.weights[k];
      if (weight == 0) made.row_slopes[row.operands[k]].push_back({j, row.weights[k] / unit});
    }
  }
}

}  // namespace

std::optional<IntegerQuadratic> IntegerQuadratic::of(const Formulation& formulation) {
  const Problem& problem = formulation.problem;
  const Factorable& form = formulation.form;
  const std::size_t n = problem.size();
  const auto is_integer = [&](std::size_t i) {
    return problem.raw()->variable_kinds[i] == RAVINE_INTEGER;
  };
  const Vector degrees = degrees_of(form);
  if (!problem.has_exact_hessians() || formulation.discrete.size() + 1 < n ||
      !std::ranges::all_of(formulation.discrete, is_integer) || degrees[form.objective] > 2)
    return std::nullopt;

  Vector origin;
  for (const Interval range : formulation.root) origin.push_back(range.nearest(0));
  Point point = problem.evaluate(origin, want_tangents);
  const Vector weights = point.failed ? Vector() : weights_without_reals(problem, point);
  if (weights.empty()) return std::nullopt;
  for (std::size_t j = 0; j < form.constraints.size(); ++j) {
    if (degrees[form.constraints[j]] > (weights[1 + j] == 0 ? 1 : 2)) return std::nullopt;
  }
  point = problem.evaluate(origin, want_tangents | Want::packed_hessian, weights);
  if (point.failed) return std::nullopt;

  const std::vector<std::vector<Entry>> none(n);
  IntegerQuadratic made{origin, point.objective, point.gradient, Vector(n), none, {}, none};
  add_rows(problem, point, weights, made);
  const Pattern& hessian = problem.hessian_pattern();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = hessian.begin(i); k < hessian.end(i); ++k) {
      const std::size_t other = hessian.column(k);
      const double entry = point.packed_hessian[k];
      if (entry != 0 && !(is_integer(i) && is_integer(other))) return std::nullopt;
      if (other == i) {
        made.diagonal[i] = entry;
      } else if (entry != 0) {
        made.couplings[i].push_back({other, entry});
        made.couplings[other].push_back({i, entry});
      }
    }
  }
  return made;
}

}  // namespace ravine::branching
