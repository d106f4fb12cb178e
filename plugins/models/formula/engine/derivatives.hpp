// Differentiation of a graph into more of the same graph, so that derivatives are compiled and run
// just as values are. The variables are the first n inputs; any others are held fixed.
#pragma once

#include <vector>

#include "engine/graph.hpp"

namespace ravine::formula {

/// factor * term. Keeping the known part apart lets a chain of such factors fold into one.
struct Scaled {
  double factor = 0;
  Term term = 1;
};

/// The slope of a vertex in one of its operands.
struct Partial {
  Id operand = no_id;
  Scaled slope;
};

/// Knows which of a graph's present vertices have a slope in the variables.
class Differentiator {
 public:
  Differentiator(Graph& graph, std::size_t n);

  bool varies(Term term) const { return !term.known() && varies_[term.id]; }

  /// Calls `use` with each Partial of a vertex that is not plainly zero.
  template <class Use>
  void for_each_partial(Id id, Use use) {
    const Vertex v = graph_[id];
    if (is_leaf(v.op) || !varies_[id]) return;
    if (v.op == Op::call) {
      for (const Partial& partial : partials_of_call(id)) use(partial);
      return;
    }
    const auto offer = [&](Id operand, bool second) {
      if (!varies_[operand]) return;
      const Scaled found = slope(id, second);
      if (found.factor != 0) use(Partial{operand, found});
    };
    offer(v.a, false);
    if (!is_unary(v.op)) offer(v.b, true);
  }

  /// By the reverse mode, which adds a few operations for each of the root's, whatever n is.
  std::vector<Term> gradient(Term root);
  /// By the forward mode: how fast each root moves when input k moves at the rate `direction[k]`.
  std::vector<Term> tangents(std::span<const Term> roots, std::span<const Term> direction);

 private:
  Scaled slope(Id id, bool second);
  std::vector<Partial> partials_of_call(Id id);
  Scaled sum(Scaled a, Scaled b);

  Graph& graph_;
  std::size_t n_;
  std::vector<bool> varies_;
};

}  // namespace ravine::formula
