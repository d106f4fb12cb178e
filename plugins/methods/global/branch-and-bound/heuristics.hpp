// Two ways from a relaxation's solution to a feasible point, without a tree.
#pragma once

#include "relaxation.hpp"

namespace ravine::branching {

/// Rounds the variables that are nearest to allowed values, propagates, and solves again.
/// With `random`, chance has a part in their order. It gives up where it cannot beat the best.
void dive(const Formulation& formulation, Relaxations& relaxations, const BestChoice& best,
          Vector x, Random* random = nullptr);

/// The feasibility pump: rounds the point, finds the relaxed point nearest to that, and repeats.
void pump(const Formulation& formulation, Relaxations& relaxations, const BestChoice& best,
          Random& random, Vector x);

}  // namespace ravine::branching
