// The arrays of answers in a ravine_batch, as a table to loop over.
#pragma once

#include <array>
#include <cstddef>

#include "plugin.h"
#include "structure.hpp"

namespace ravine::detail {

/// A batch that has the packed arrays is at least this long.
inline constexpr std::size_t packed_batch_size =
    offsetof(ravine_batch, packed_hessian) + sizeof(double*);

using Field = double* ravine_batch::*;

/// The four arrays of values, their four Jacobians, the Hessian, and the three packed matrices.
inline constexpr std::array<Field, 12> answer_fields{&ravine_batch::objective,
                                                     &ravine_batch::constraints,
                                                     &ravine_batch::residuals,
                                                     &ravine_batch::outputs,
                                                     &ravine_batch::gradient,
                                                     &ravine_batch::constraint_jacobian,
                                                     &ravine_batch::residual_jacobian,
                                                     &ravine_batch::output_jacobian,
                                                     &ravine_batch::hessian,
                                                     &ravine_batch::packed_constraint_jacobian,
                                                     &ravine_batch::packed_residual_jacobian,
                                                     &ravine_batch::packed_hessian};
using Widths = std::array<std::size_t, answer_fields.size()>;

constexpr std::size_t index_of(Field field) {
  std::size_t a = 0;
  while (answer_fields[a] != field) ++a;
  return a;
}

/// The length of each of those arrays, for one point.
inline Widths widths_of(const ravine_problem& p) {
  const ravine_structure s = raw_structure_of(p);
  const auto packed = [](const ravine_pattern& pattern, std::size_t full) {
    return pattern.row_starts != nullptr ? pattern.row_starts[pattern.row_count] : full;
  };
  const std::size_t n = p.variable_count;
  const std::size_t m = p.constraint_count;
  const std::size_t r = p.residual_count;
  const std::size_t k = p.output_count;
  return {1,
          m,
          r,
          k,
          n,
          m * n,
          r * n,
          k * n,
          n * n,
          packed(s.constraint_jacobian, m * n),
          packed(s.residual_jacobian, r * n),
          packed(s.hessian, n * (n + 1) / 2)};
}

/// Pure, so that a call whose answer is never read is left out.
[[gnu::pure, gnu::noinline]] inline std::size_t width_of(const ravine_problem& p, Field field) {
  return widths_of(p)[index_of(field)];
}

}  // namespace ravine::detail
