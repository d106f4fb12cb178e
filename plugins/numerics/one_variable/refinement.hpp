// Running a child pipeline on each of several intervals of a stage's own problem.
#pragma once

#include <cstdint>

#include "numerics/one_variable/curve.hpp"

namespace ravine::one_variable {

struct Refinement {
  Interval interval;
  Sample start;             ///< The best that is known in the interval.
  std::int64_t budget = 0;  ///< 0: no cap of its own.
};

/// The best point of each interval, never worse than its start. The children run side by side.
std::vector<Candidate> refine(const Stage& stage, Pipeline pipeline,
                              std::span<const Refinement> refinements);

}  // namespace ravine::one_variable
