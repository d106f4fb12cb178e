// A cover is a set of variables that leaves no product of two unknowns once it is fixed. The master
// problem is then close to exact, and solving it is Berthold and Gleixner's heuristic, Undercover.
#pragma once

#include <array>

#include "formulation.hpp"

namespace ravine::branching {

class Covers {
 public:
  explicit Covers(const Formulation& formulation);

  /// Whether there is any product that the master only encloses.
  bool are_of_use() const { return !products_.empty(); }
  /// The root's box with a random cover fixed at `x`, as far as the constraints let it be. About
  /// the share `left_open` of the cover stays free.
  Box fixed_at(const Vector& x, double left_open, Random& random) const;

 private:
  using Variables = std::vector<std::size_t>;

  Variables draw(Random& random) const;

  const Formulation& formulation_;
  std::vector<std::array<Variables, 2>> products_;  ///< What each operand depends on.
};

}  // namespace ravine::branching
