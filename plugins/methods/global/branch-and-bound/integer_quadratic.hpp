// A quadratic objective of integers under linear constraints, as in cuts, partitions and
// assignments. A step of one variable changes it by an amount that takes no evaluation to find.
#pragma once

#include "formulation.hpp"

namespace ravine::branching {

/// Everything is expanded around `origin`.
struct IntegerQuadratic {
  struct Entry {
    std::size_t index;
    double value;
  };

  /// None unless the problem is of this kind. It may also have one real variable that only stands
  /// for the objective, through a constraint of its own.
  static std::optional<IntegerQuadratic> of(const Formulation& formulation);

  Vector origin;
  double value = 0;
  Vector gradient;
  Vector diagonal;                             ///< Of the Hessian.
  std::vector<std::vector<Entry>> couplings;   ///< The rest of it, by variable.
  Vector rows;                                 ///< The constraints' values.
  std::vector<std::vector<Entry>> row_slopes;  ///< By variable. Each row's largest is 1 in size.
};

}  // namespace ravine::branching
