#include "evaluation/differences.hpp"

#include <algorithm>
#include <cmath>

#include "evaluation/hessian_differences.hpp"
#include "evaluation/jacobian_differences.hpp"

namespace ravine::host {

Differences::Differences(const ravine_problem& problem, Probing::Evaluate evaluate)
    : probing_(problem, std::move(evaluate)),
      hessians_(std::make_unique<HessianDifferences>(probing_)) {}

Differences::~Differences() = default;

ravine_code Differences::evaluate(const ravine_batch& batch, Orders lacking) {
  const Layout& layout = probing_.layout;
  const std::uint32_t flags = probing_.problem.flags;
  const bool from_gradients = lacking.second && !lacking.first &&
                              (flags & RAVINE_ESTIMATED_GRADIENTS) == 0 &&
                              (flags & RAVINE_ESTIMATED_HESSIANS) != 0;

  // The base points come first, so that no stencil is spent round one that fails. What the caller
  // has no room for goes into spare arrays.
  const OwnedBatch spare(layout, batch.count,
                         from_gradients ? hessians_->lagrangian_parts() : ravine_batch{});
  ravine_batch base = batch;
  for (std::size_t m = 0; m < matrix_count; ++m) {
    if (m == hessian_matrix ? lacking.second : lacking.first) base.*layout.stored(m) = nullptr;
  }
  for (const Field field : answer_fields) {
    if (base.*field == nullptr) base.*field = *spare.*field;
  }
  ravine_code code = probing_.evaluate(base);

  if (code == RAVINE_OK && lacking.first) code = JacobianDifferences(probing_, base, batch).run();
  for (std::size_t p = 0; lacking.second && code == RAVINE_OK && p < batch.count; ++p) {
    if (batch.status[p] != RAVINE_POINT_OK) continue;
    const std::span<double> hessian = layout.entries(batch, hessian_matrix, p);
    std::fill(hessian.begin(), hessian.end(), 0);
    const ravine_batch point = slice(base, layout, p, 1);
    code = from_gradients ? hessians_->from_gradients(point, hessian)
                          : hessians_->from_values(point, hessian);
  }
  if (code == RAVINE_OK) fail_overflows(batch);
  return code;
}

/// A difference of finite values can still overflow.
void Differences::fail_overflows(const ravine_batch& batch) const {
  for (std::size_t p = 0; p < batch.count; ++p) {
    for (std::size_t m = 0; m < matrix_count; ++m) {
      for (const double entry : probing_.layout.entries(batch, m, p)) {
        if (!std::isfinite(entry)) batch.status[p] = RAVINE_POINT_FAILED;
      }
    }
  }
}

}  // namespace ravine::host
