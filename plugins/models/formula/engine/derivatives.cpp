// Slopes are multiplied with Op::chain, for which zero wins over infinity and NaN. So a branch that
// is not taken adds nothing, and sqrt(x^2 + y^2) has the slope 0 at the origin. At a kink the slope
// is a subgradient: 0 for `abs`, and that of the first argument for a tie in `min` or `max`.
#include "engine/derivatives.hpp"

#include <numbers>

namespace ravine::formula {
namespace {

/// The slope of y = op(a), for a special function.
Scaled special_slope(Graph& g, Op op, Term a, Term y) {
  const auto inverse = [&g](Term t) { return g.divide(1, t); };
  const auto one_less_square = [&] {
    const Term below = g.subtract(1, a);
    return g.multiply(below, g.add(1, a));
  };
  switch (op) {
    case Op::expm1:  // y + 1 would cancel to nothing far below 0.
      return {1, g.apply(Op::exp, a)};
    case Op::log2:
      return {std::numbers::log2e, inverse(a)};
    case Op::cbrt:
      return {1.0 / 3, inverse(g.square(y))};
    case Op::length:
      return {0.5, inverse(y)};
    case Op::asinh:
      return {1, inverse(g.apply(Op::hypot, 1, a))};
    case Op::acosh:
      return {1, inverse(g.apply(Op::sqrt, g.apply(Op::negate, one_less_square())))};
    case Op::atanh:
      return {1, inverse(one_less_square())};
    case Op::erfc:
      return {-2 * std::numbers::inv_sqrtpi, g.apply(Op::exp, g.apply(Op::negate, g.square(a)))};
    case Op::gamma:
      return {1, g.multiply(y, g.apply(Op::polygamma, 0, a))};
    case Op::lgamma:
      return {1, g.apply(Op::polygamma, 0, a)};
    case Op::lambertw:  // The usual y/(a(1 + y)) has no value at 0.
      return {1, inverse(g.add(a, g.apply(Op::exp, y)))};
    default:
      return {};
  }
}

/// From the neighbouring orders (Abramowitz and Stegun, 9.1.27 and 9.6.26), which holds at 0 too.
Scaled bessel_slope(Graph& g, Op op, double order, Term x) {
  const Term below = g.apply(op, order - 1, x);
  const Term above = g.apply(op, order + 1, x);
  if (op == Op::besselj || op == Op::bessely) return {0.5, g.subtract(below, above)};
  return {op == Op::besseli ? 0.5 : -0.5, g.add(below, above)};
}

/// The slope of y = op(a).
Scaled unary_slope(Graph& g, Op op, Term a, Term y) {
  const auto inverse = [&g](Term t) { return g.divide(1, t); };
  switch (op) {
    case Op::negate:
      return {-1};
    case Op::square:
      return {2, a};
    case Op::sqrt:
      return {0.5, inverse(y)};
    case Op::exp:
      return {1, y};
    case Op::log:
      return {1, inverse(a)};
    case Op::log10:
      return {std::numbers::log10e, inverse(a)};
    case Op::log1p:
      return {1, inverse(g.add(1, a))};
    case Op::sin:
      return {1, g.apply(Op::cos, a)};
    case Op::cos:
      return {-1, g.apply(Op::sin, a)};
    case Op::tan:
      return {1, g.add(1, g.square(y))};
    case Op::asin:
    case Op::acos: {
      const Term below = g.subtract(1, a);  // 1 - a² would cancel near ±1.
      const Term root = g.apply(Op::sqrt, g.multiply(below, g.add(1, a)));
      return {op == Op::asin ? 1.0 : -1.0, inverse(root)};
    }
    case Op::atan:
      return {1, inverse(g.add(1, g.square(a)))};
    case Op::sinh:
      return {1, g.apply(Op::cosh, a)};
    case Op::cosh:
      return {1, g.apply(Op::sinh, a)};
    case Op::tanh:  // 1 - y² would cancel to nothing in the tails.
      return {1, g.square(inverse(g.apply(Op::cosh, a)))};
    case Op::erf:
      return {2 * std::numbers::inv_sqrtpi, g.apply(Op::exp, g.apply(Op::negate, g.square(a)))};
    case Op::abs:
      return {1, g.apply(Op::sign, a)};
    default:
      return special_slope(g, op, a, y);
  }
}

/// The slope of y = op(a, b) in a, or in b if `second`.
Scaled binary_slope(Graph& g, Op op, Term a, Term b, Term y, bool second) {
  const auto chain = [&g](Term s, Term t) { return g.apply(Op::chain, s, t); };
  switch (op) {
    case Op::add:
      return {1};
    case Op::subtract:
      return {second ? -1.0 : 1.0};
    case Op::multiply:
    case Op::chain:
    case Op::gate:
      return {1, second ? a : b};
    case Op::divide:
      return second ? Scaled{-1, chain(y, g.divide(1, b))} : Scaled{1, g.divide(1, b)};
    case Op::power:
      if (second) return {1, chain(y, g.apply(Op::log, a))};
      return {1, chain(b, g.apply(Op::power, a, g.subtract(b, 1)))};
    case Op::atan2: {
      const Term a_squared = g.square(a);
      const Term inverse = g.divide(1, g.add(a_squared, g.square(b)));
      return second ? Scaled{-1, chain(a, inverse)} : Scaled{1, chain(b, inverse)};
    }
    case Op::min:
    case Op::max: {
      const Term second_wins = op == Op::min ? g.apply(Op::less, b, a) : g.apply(Op::less, a, b);
      return {1, second ? second_wins : g.subtract(1, second_wins)};
    }
    case Op::hypot:
      return {1, chain(second ? b : a, g.divide(1, y))};
    case Op::polygamma:
      return {1, g.apply(op, a.value + 1, b)};
    case Op::besselj:
    case Op::bessely:
    case Op::besseli:
    case Op::besselk:
      return bessel_slope(g, op, a.value, b);
    default:
      return {};
  }
}

}  // namespace

Differentiator::Differentiator(Graph& graph, std::size_t n)
    : graph_(graph), n_(n), varies_(graph.size()) {
  for (std::size_t id = 0; id < graph.size(); ++id) {
    const Vertex& v = graph[id];
    varies_[id] = is_leaf(v.op) ? v.op == Op::input && v.a < n
                                : !is_flat(v.op) && (varies_[v.a] || varies_[v.b]);
    if (v.op == Op::call && graph.callee(static_cast<Id>(id))->is_flat()) varies_[id] = false;
  }
}

std::vector<Partial> Differentiator::partials_of_call(Id id) {
  const Callee::Pointer callee = graph_.callee(id);
  const std::vector<Id> arguments = graph_.arguments(id);
  std::vector<Partial> partials;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Callee::Pointer slope = varies_[arguments[k]] ? callee->slope(k) : nullptr;
    if (slope)
      partials.push_back({arguments[k], {1, graph_.call(slope, graph_.term(graph_[id].b))}});
  }
  return partials;
}

Scaled Differentiator::slope(Id id, bool second) {
  const Vertex v = graph_[id];
  const Term a = graph_.term(v.a);
  const Term y = Term::at(id);
  const Scaled found = is_unary(v.op) ? unary_slope(graph_, v.op, a, y)
                                      : binary_slope(graph_, v.op, a, graph_.term(v.b), y, second);
  const bool folds = found.term.known() && std::isfinite(found.term.value);
  return folds ? Scaled{found.factor * found.term.value} : found;
}

Scaled Differentiator::sum(Scaled a, Scaled b) {
  if (a.factor == 0) return b;
  if (a.factor == b.factor) return {a.factor, graph_.add(a.term, b.term)};
  if (a.factor == -b.factor) return {a.factor, graph_.subtract(a.term, b.term)};
  const Term first = graph_.apply(Op::chain, a.factor, a.term);
  return {1, graph_.add(first, graph_.apply(Op::chain, b.factor, b.term))};
}

std::vector<Term> Differentiator::gradient(Term root) {
  std::vector<Term> gradient(n_);
  if (!varies(root)) return gradient;

  // The adjoint of a vertex is the root's slope in it. It is complete once all its uses are passed.
  std::vector<Scaled> adjoints(root.id + std::size_t{1});
  adjoints[root.id] = {1};
  for (Id id = root.id + 1; id-- > 0;) {
    const Scaled adjoint = adjoints[id];
    if (adjoint.factor == 0) continue;
    if (const Vertex v = graph_[id]; v.op == Op::input) {
      gradient[v.a] = graph_.apply(Op::chain, adjoint.factor, adjoint.term);
    }
    for_each_partial(id, [&](const Partial& partial) {
      const Scaled share{adjoint.factor * partial.slope.factor,
                         graph_.apply(Op::chain, adjoint.term, partial.slope.term)};
      adjoints[partial.operand] = sum(adjoints[partial.operand], share);
    });
  }
  return gradient;
}

std::vector<Term> Differentiator::tangents(std::span<const Term> roots,
                                           std::span<const Term> direction) {
  const std::vector<bool> needed = graph_.needed_for(roots);
  std::vector<Term> along(varies_.size());
  for (Id id = 0; id < along.size(); ++id) {
    if (!needed[id] || !varies_[id]) continue;
    const Vertex v = graph_[id];
    if (v.op == Op::input) along[id] = direction[v.a];
    if (is_leaf(v.op) || (v.op != Op::call && along[v.a].is(0) && along[v.b].is(0))) continue;
    Scaled total;
    for_each_partial(id, [&](const Partial& partial) {
      if (along[partial.operand].is(0)) return;
      total = sum(total, {partial.slope.factor,
                          graph_.apply(Op::chain, partial.slope.term, along[partial.operand])});
    });
    if (total.factor != 0) along[id] = graph_.apply(Op::chain, total.factor, total.term);
  }
  std::vector<Term> found;
  for (const Term& root : roots) found.push_back(root.known() ? 0 : along[root.id]);
  return found;
}

}  // namespace ravine::formula
