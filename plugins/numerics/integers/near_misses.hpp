// No real variable can take up the rounding in 0.3333333*n == 1, which a run counts as met at n
// = 3. So a proof must allow such a row its tolerance.
#pragma once

#include "numerics/factorable/factorable.hpp"

namespace ravine {

/// Whether a choice may break the linear row by less than the tolerance: it has no real variable,
/// and its data are not all on a grid that is coarser than that.
inline bool has_near_misses(const Problem& problem, const Factor& row) {
  const double grid = 2 * std::exp2(std::round(std::log2(problem.tolerance())));
  const auto is_on_grid = [grid](double number) { return is_whole(number / grid); };
  const auto is_discrete = [&](std::size_t i) { return problem.is_discrete(i); };
  const auto is_integer = [&](std::size_t i) {
    return problem.raw()->variable_kinds[i] == RAVINE_INTEGER;
  };
  const bool is_sharp = is_on_grid(row.constant) && std::ranges::all_of(row.weights, is_on_grid) &&
                        std::ranges::all_of(row.operands, is_integer);
  return !is_sharp && std::ranges::all_of(row.operands, is_discrete);
}

}  // namespace ravine
