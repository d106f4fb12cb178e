// A point's answers as an embedding program gives them: one row for the objective, in the user's
// sign, or one for each residual; then one for each constraint.
#pragma once

#include <ravine/model.hpp>
#include <span>

namespace ravine::host {

inline std::size_t goal_rows(const Shape& shape) {
  return shape.residual_count > 0 ? shape.residual_count : 1;
}
inline std::size_t row_count(const Shape& shape) {
  return goal_rows(shape) + shape.constraints.size();
}

inline bool wants_derivatives(const Call& call) {
  return !call.gradient.empty() || !call.constraint_jacobian.empty() ||
         !call.residual_jacobian.empty();
}

/// `jacobian` has a gradient for each row. It is read only if the call wants derivatives.
void answer(const Call& call, const Shape& shape, const double* rows, const double* jacobian);

}  // namespace ravine::host
