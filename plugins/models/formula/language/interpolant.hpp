// The curves of `interp` and `spline`. A call finds the piece that a point lies in; the piece's
// polynomial is made of ordinary operations, and so has slopes in the point and in the table's y.
#pragma once

#include <optional>
#include <vector>

#include "language/lookup.hpp"

namespace ravine::formula {

class Interpolant {
 public:
  // There are two or more `knots`, which rise, and a height for each.

  /// Straight between the knots, and level beyond the ends.
  static Interpolant linear(Graph& graph, const Vector& knots, const std::vector<Term>& heights);
  /// The cubic spline with not-a-knot ends, whose outer pieces go on beyond the ends.
  static Interpolant cubic(Graph& graph, const Vector& knots, const std::vector<Term>& heights);

  /// Straight between knots that are not known yet, and may repeat. It has no value beyond them.
  static Interpolant of_model(Graph& graph, const std::string& name, const std::vector<Term>& knots,
                              const std::vector<Term>& heights);

  Term at(Graph& graph, Term x) const;
  /// About the operations that `at` adds.
  std::int64_t cost(Term x) const;

 private:
  /// Piece k is a polynomial in x - origins[k].
  Interpolant(Callee::Pointer piece, std::vector<Term> origins,
              std::vector<std::vector<Term>> coefficients);

  Callee::Pointer piece_;
  std::optional<Term> knots_;  ///< If `piece_` takes them as arguments.
  Lookup origins_;
  std::vector<Lookup> coefficients_;  ///< From the highest power down.
};

}  // namespace ravine::formula
