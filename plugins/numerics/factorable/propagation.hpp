// Tightens bounds from the constraints, by interval sweeps up and down the factors.
#pragma once

#include "numerics/factorable/factorable.hpp"

namespace ravine {

/// The part of `range` between its least and its greatest allowed value of variable `i`.
Interval allowed_part(const Problem& problem, std::size_t i, Interval range);

/// The range of every factor over the points of `box` that break each constraint by at most its
/// `slack` (by default none) and whose objective is at most `cutoff`. The variables' ranges come
/// first. Nothing if there is no such point.
std::optional<Box> propagate(const Problem& problem, const Factorable& form, Box box,
                             std::span<const double> slack = {}, double cutoff = infinity);

/// Bounds that hold every feasible point: the problem's own, tightened if it is made of formulas.
Box implied_bounds(const Problem& problem);

}  // namespace ravine
