// The simplifications here never give a value to a formula that has none: 0*log(x) stays as it is.
#include "engine/graph.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <ravine/random.hpp>
#include <utility>

namespace ravine::formula {

double compute(Op op, double a, double b) {
  return with_operation(
      op, [a, b](auto operation) -> double { return operation(a, b); },
      [=] { return compute_special(op, a, b); });
}

double Vertex::constant() const { return std::bit_cast<double>(std::uint64_t{a} << 32U | b); }

Term Graph::input(std::size_t number) {
  return Term::at(intern({Op::input, static_cast<Id>(number), 0}));
}

Term Graph::apply(Op op, Term a, Term b) {
  if (a.known() && b.known()) return formula::compute(op, a.value, b.value);
  switch (op) {
    case Op::add:
    case Op::subtract:
      return make_sum(op, a, b);
    case Op::multiply:
    case Op::chain:
      return make_product(op, a, b);
    case Op::divide:
      return b.is(1) ? a : make(op, a, b);
    case Op::power:
      return b.known() ? make_power(a, b.value) : make(op, a, b);
    case Op::gate:
      return a.is(0) ? 0 : a.is(1) ? b : make(op, a, b);
    case Op::negate:
      return has_op(a, Op::negate) ? operand(a) : make(op, a, a);
    case Op::square:
      return make_square(a);
    default:
      return make(op, a, b);
  }
}

Term Graph::make_sum(Op op, Term a, Term b) {
  const bool adding = op == Op::add;
  if (b.is(0)) return a;
  if (a.is(0)) return adding ? b : apply(Op::negate, b);
  if (has_op(b, Op::negate)) return make(adding ? Op::subtract : Op::add, a, operand(b));
  if (adding && has_op(a, Op::negate)) return make(Op::subtract, b, operand(a));
  return make(op, a, b);
}

Term Graph::make_product(Op op, Term a, Term b) {
  if (a.id < b.id) std::swap(a, b);  // One order for both, with a known number first.
  if (a.is(1)) return b;
  if (a.is(-1)) return apply(Op::negate, b);
  if (a.is(0) && (op == Op::chain || has_op(b, Op::input))) return 0;
  if (a.id == b.id) return square(a);
  return make(a.known() && std::isfinite(a.value) ? Op::multiply : op, a, b);
}

/// Without the kink of its operand, the curvature at 0 comes out right.
Term Graph::make_square(Term a) {
  if (has_op(a, Op::abs) || has_op(a, Op::negate)) return square(operand(a));
  if (has_op(a, Op::length)) return operand(a);
  if (!has_op(a, Op::hypot)) return make(Op::square, a, a);
  Term sum = 0;
  for (const Term side : {operand(a), term(vertices_[a.id].b)}) {
    // A chain of `hypot` may be of any length, so it is not followed.
    sum = add(sum, has_op(side, Op::hypot) ? make(Op::square, side, side) : square(side));
  }
  return sum;
}

Term Graph::make_power(Term base, double exponent) {
  constexpr double most_by_squaring = 16;  // The rounding error grows with the exponent.
  if (exponent == 0.5) return apply(Op::sqrt, base);
  if (exponent == 0 || exponent != std::floor(exponent) || std::abs(exponent) > most_by_squaring) {
    return make(Op::power, base, exponent);
  }
  if (exponent < 0) return divide(1, make_power(base, -exponent));
  if (exponent == 1) return base;
  const double half = std::floor(exponent / 2);
  const Term even = square(make_power(base, half));
  return 2 * half == exponent ? even : multiply(even, base);
}

Term Graph::truth(Term a) {
  return !a.known() && is_comparison(vertices_[a.id].op) ? a : apply(Op::not_equal, a, 0);
}

Term Graph::choose(Term condition, Term then, Term otherwise) {
  const Term holds = truth(condition);
  const Term first = apply(Op::gate, holds, then);
  return add(first, apply(Op::gate, subtract(1, holds), otherwise));
}

Term Graph::call(const Callee::Pointer& callee, Term list) {
  if (list.known() && callee->is_flat()) return callee->value({&list.value, 1});
  const auto [entry, is_new] = callee_numbers_.try_emplace(callee.get(), callees_.size());
  if (is_new) callees_.push_back(callee);
  return make(Op::call, static_cast<double>(entry->second), list);
}

const Callee::Pointer& Graph::callee(Id call) const {
  assert(vertices_[call].op == Op::call);
  return callees_[static_cast<std::size_t>(vertices_[vertices_[call].a].constant())];
}

std::vector<Id> Graph::arguments(Id call) const {
  std::vector<Id> found;
  Id list = vertices_[call].b;
  for (; vertices_[list].op == Op::pair; list = vertices_[list].a)
    found.push_back(vertices_[list].b);
  found.push_back(list);
  std::reverse(found.begin(), found.end());
  return found;
}

Vector Graph::argument_values(Id call, std::span<const double> values) const {
  Vector found;
  for (const Id argument : arguments(call)) found.push_back(values[argument]);
  return found;
}

double Graph::compute(Id id, std::span<const double> values) const {
  const Vertex& v = vertices_[id];
  if (v.op == Op::call) return callee(id)->value(argument_values(id, values));
  return formula::compute(v.op, values[v.a], values[v.b]);
}

Term Graph::term(Id id) const {
  return vertices_[id].op == Op::constant ? Term(vertices_[id].constant()) : Term::at(id);
}

Id Graph::vertex(Term term) {
  if (!term.known()) return term.id;
  const auto bits = std::bit_cast<std::uint64_t>(term.value);
  return intern({Op::constant, static_cast<Id>(bits >> 32U), static_cast<Id>(bits)});
}

Term Graph::make(Op op, Term a, Term b) { return Term::at(intern({op, vertex(a), vertex(b)})); }

Id Graph::intern(const Vertex& vertex) {
  Id& known = place_of(vertex);
  if (known != no_id) return known;
  const Id id = known = static_cast<Id>(vertices_.size());
  vertices_.push_back(vertex);
  first_uses_.push_back({no_id, no_id});
  return id;
}

/// Most vertices have a use or two, so a vertex is first sought with its newer operand. That is in
/// the cache, as a scattered bucket of a large graph would not be.
Id& Graph::place_of(const Vertex& vertex) {
  if (!is_leaf(vertex.op)) {
    for (Id& use : first_uses_[std::max(vertex.a, vertex.b)]) {
      if (use == no_id || vertices_[use] == vertex) return use;
    }
  }
  if (2 * hashed_ >= buckets_.size()) {
    const std::vector<Id> old = std::exchange(
        buckets_, std::vector(std::max<std::size_t>(256, 4 * buckets_.size()), no_id));
    for (const Id id : old) {
      if (id != no_id) bucket(vertices_[id]) = id;
    }
  }
  Id& id = bucket(vertex);
  hashed_ += id == no_id ? 1 : 0;
  return id;
}

Id& Graph::bucket(const Vertex& vertex) {
  const std::uint64_t operands = std::uint64_t{vertex.a} << 32U | vertex.b;
  const std::uint64_t hash = mix_seed(operands, static_cast<std::uint64_t>(vertex.op));
  for (std::uint64_t at = hash;; at += hash >> 32U | 1U) {
    Id& id = buckets_[at & (buckets_.size() - 1)];
    if (id == no_id || vertices_[id] == vertex) return id;
  }
}

std::vector<bool> Graph::needed_for(std::span<const Term> roots) const {
  std::vector<bool> needed(size());
  for (const Term& root : roots) {
    if (!root.known()) needed[root.id] = true;
  }
  for (std::size_t id = size(); id-- > 0;) {
    const Vertex& v = vertices_[id];
    if (needed[id] && !is_leaf(v.op)) needed[v.a] = needed[v.b] = true;
  }
  return needed;
}

std::vector<bool> Graph::dependent_on(std::size_t first) const {
  std::vector<bool> depends(size());
  for (std::size_t id = 0; id < size(); ++id) {
    const Vertex& v = vertices_[id];
    depends[id] = is_leaf(v.op) ? v.op == Op::input && v.a >= first : depends[v.a] || depends[v.b];
  }
  return depends;
}

}  // namespace ravine::formula
