// The ε-constrained ordering of Takahama and Sakai.
//
// A point's violations are summed, each in units of its constraint's typical size in the first
// generation. A sum below the level ε counts as feasible. Where there are equalities, which no
// random point meets, ε starts high and falls to 0 as the run goes on; otherwise it is 0.
#pragma once

#include "numerics/linalg/algebra.hpp"
#include "numerics/sampling/generation.hpp"

namespace ravine {

class ConstraintRanking {
 public:
  /// Takes the units and the first level from an evaluated generation.
  ConstraintRanking(const Problem& problem, const Generation& first);

  /// Replaces each point's violation by the scaled sum.
  void measure(Generation& generation) const;
  Fitness relaxed(const Fitness& fitness) const {
    return fitness.violation <= level_ ? Fitness{0, fitness.objective} : fitness;
  }
  void tighten();
  double level() const { return level_; }

 private:
  double excess(std::size_t j, double value) const;
  double total_excess(View constraints) const;

  const Problem& problem_;
  Vector units_;
  double first_level_ = 0;
  double level_ = 0;
};

}  // namespace ravine
