// The linear system of a Newton step: [H + D, Aᵀ; A, -softness I] [dv; dy] = -[r; c].
#pragma once

#include <optional>

#include "numerics/linalg/sparse_factors.hpp"
#include "standard_form.hpp"

namespace ravine::interior {

struct Direction {
  Vector v;
  Vector y;
};

class KktSystem {
 public:
  explicit KktSystem(const Problem& problem) : problem_(problem) {}

  struct Terms {
    Vector diagonal;      ///< D
    double force = 1;     ///< The size of the Lagrangian's terms, by which its traces are measured.
    double softness = 0;  ///< 1 makes it the system for the least of ½ |c|².
    double least_damping = 0;
    View y{};  ///< The multipliers, if they are known.
  };
  /// Damps H until it is convex along the constraints. False if nothing makes it so.
  bool factorise(const Iterate& here, const Terms& terms);
  double damping() const { return damping_; }
  /// The next search for a damping begins afresh.
  void forget_damping() { last_needed_ = 0; }
  Direction solve(View r, View c) const;

 private:
  void assemble(const Iterate& here, const Terms& terms);
  void choose_traces(const Iterate& here, const Terms& terms);
  bool has_right_inertia(const Iterate& here, const Terms& terms, double damping);

  const Problem& problem_;
  std::vector<Entry> entries_;
  Vector traces_;   ///< On the diagonal, for the factorisation's sake.
  Vector measure_;  ///< What makes the rows of a residual comparable.
  std::optional<SparseLdlt> factors_;
  double damping_ = 0;
  double last_needed_ = 0;
};

}  // namespace ravine::interior
