// Large sparse quadratic programs, for the multipliers and the Newton step at the examined point.
#pragma once

#include "kkt_system.hpp"
#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::verdict {

/// Minimise gᵀx + ½ xᵀ(H + damping I)x, where each aᵀx + b is <= 0, or == 0, and lower <= x <=
/// upper. H and the rows a are those of a KktSystem. The entries of g are at most about 1.
struct SparseProgram {
  Vector gradient;
  Vector offsets;  ///< b. Minus infinity leaves a row out.
  std::vector<bool> equality;
  Vector lower;
  Vector upper;
  double damping = 1;
  /// The search ends at a step with an entry as large as this.
  double horizon = infinity;
  /// It is solved when slack times multiplier is this small, on average over the inequalities.
  double complementarity = 0;
};

/// Only the inequalities and bounds that are active have a multiplier other than 0. Unlike those
/// of the dense solver, they may depend on one another.
struct SparseSolution : QuadraticSolution {
  /// How far the program's objective may lie above its least value. Infinite if that is not known.
  double gap = infinity;
  /// The least damping that would have kept every iteration convex.
  double convex_damping = 0;
};

/// `guess` holds multipliers that are nearly right with x = 0, or is empty. Where H is not positive
/// definite along the constraints, the solution is a local one, and may not be found.
SparseSolution solve(KktSystem& system, const SparseProgram& program,
                     const QuadraticSolution& guess = {});

}  // namespace ravine::verdict
