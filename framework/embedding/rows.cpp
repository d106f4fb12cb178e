#include "embedding/rows.hpp"

#include <algorithm>

namespace ravine::host {

void answer(const Call& call, const Shape& shape, const double* rows, const double* jacobian) {
  const std::size_t n = call.x.size();
  const std::size_t goal = goal_rows(shape);
  const auto take = [](std::span<double> to, const double* from, std::size_t offset) {
    if (!to.empty()) std::copy_n(from + offset, to.size(), to.begin());
  };
  take(call.residuals, rows, 0);
  take(call.constraints, rows, goal);
  take(call.residual_jacobian, jacobian, 0);
  take(call.constraint_jacobian, jacobian, goal * n);

  const double sign = (shape.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1;
  call.objective = 0;
  std::fill(call.gradient.begin(), call.gradient.end(), 0);
  for (std::size_t row = 0; row < goal; ++row) {
    const bool is_squared = shape.residual_count > 0;
    call.objective += (is_squared ? rows[row] : sign) * rows[row];
    for (std::size_t i = 0; i < call.gradient.size(); ++i)
      call.gradient[i] += (is_squared ? 2 * rows[row] : sign) * jacobian[row * n + i];
  }
}

}  // namespace ravine::host
