// All of a problem's formulas, unrolled into one graph of elementary operations.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/callee.hpp"
#include "engine/operations.hpp"

namespace ravine::formula {

using Id = std::uint32_t;
inline constexpr Id no_id = UINT32_MAX;

/// A number that is known already, or a vertex of the graph.
struct Term {
  Term(double number = 0) : value(number) {}
  static Term at(Id vertex) {
    Term term;
    term.id = vertex;
    return term;
  }

  bool known() const { return id == no_id; }
  bool is(double number) const { return known() && value == number; }

  double value;
  Id id = no_id;
};

/// For a constant, `a` and `b` hold its bits. For an input, `a` is its number.
struct Vertex {
  Op op;
  Id a;
  Id b;

  double constant() const;
  bool operator==(const Vertex&) const = default;
};

/// Operands come before their uses. Equal operations share a vertex, and known numbers are folded.
class Graph {
 public:
  Term input(std::size_t number);
  Term apply(Op op, Term a, Term b);
  Term apply(Op op, Term a) { return apply(op, a, a); }

  Term add(Term a, Term b) { return apply(Op::add, a, b); }
  Term subtract(Term a, Term b) { return apply(Op::subtract, a, b); }
  Term multiply(Term a, Term b) { return apply(Op::multiply, a, b); }
  Term divide(Term a, Term b) { return apply(Op::divide, a, b); }
  Term square(Term a) { return apply(Op::square, a); }
  /// 1 where `a` is not 0.
  Term truth(Term a);
  /// The branch that is not taken need not have a value.
  Term choose(Term condition, Term then, Term otherwise);
  /// The list of arguments `list`, with `last` added.
  Term pair(Term list, Term last) { return make(Op::pair, list, last); }
  /// `list` is one argument, or is made by `pair`.
  Term call(const Callee::Pointer& callee, Term list);

  std::size_t size() const { return vertices_.size(); }
  const Vertex& operator[](std::size_t id) const { return vertices_[id]; }
  Term term(Id id) const;
  /// The vertex of `term`, which is made if it is a known number.
  Id vertex(Term term);

  // Of a vertex that is a call.
  const Callee::Pointer& callee(Id call) const;
  std::vector<Id> arguments(Id call) const;
  Vector argument_values(Id call, std::span<const double> values) const;

  /// The value of a vertex that is no leaf, from the `values` of the vertices before it.
  double compute(Id id, std::span<const double> values) const;

  /// For each vertex, whether one of `roots` is computed from it.
  std::vector<bool> needed_for(std::span<const Term> roots) const;
  /// For each vertex, whether it is computed from an input numbered `first` or higher.
  std::vector<bool> dependent_on(std::size_t first) const;

 private:
  Term make(Op op, Term a, Term b);
  Term make_sum(Op op, Term a, Term b);
  Term make_product(Op op, Term a, Term b);
  Term make_square(Term a);
  Term make_power(Term base, double exponent);
  bool has_op(Term term, Op op) const { return !term.known() && vertices_[term.id].op == op; }
  Term operand(Term of) const { return term(vertices_[of.id].a); }
  Id intern(const Vertex& vertex);
  Id& place_of(const Vertex& vertex);
  Id& bucket(const Vertex& vertex);

  std::vector<Vertex> vertices_;
  /// For each vertex, the first two whose newer operand it is.
  std::vector<std::array<Id, 2>> first_uses_;
  std::vector<Id> buckets_;  ///< A hash set of all other vertices. Its size is a power of 2.
  std::size_t hashed_ = 0;
  std::vector<Callee::Pointer> callees_;
  std::unordered_map<const Callee*, std::size_t> callee_numbers_;
};

}  // namespace ravine::formula
