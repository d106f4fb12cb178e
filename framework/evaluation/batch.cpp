#include "evaluation/batch.hpp"

#include <algorithm>
#include <utility>

namespace ravine::host {

void OwnedBatch::reset(const Layout& layout, std::size_t count, const ravine_batch& like) {
  n_ = layout.n;
  std::size_t width = n_ + layout.value_count();
  for (std::size_t g = 0; g < group_count; ++g) {
    if (like.*jacobian_fields[g] != nullptr) width += layout.rows[g] * n_;
  }
  if (like.hessian != nullptr) width += n_ * n_ + layout.weight_count();
  numbers_.resize(count * width);
  status_.assign(count, RAVINE_POINT_OK);

  double* next = numbers_.data();
  const auto take = [&](std::size_t each) { return std::exchange(next, next + count * each); };
  batch_ = {};
  batch_.size = sizeof batch_;
  batch_.count = count;
  batch_.flags = like.flags;
  batch_.why = like.why;
  batch_.status = status_.data();
  batch_.x = take(n_);
  for (std::size_t g = 0; g < group_count; ++g) {
    batch_.*value_fields[g] = take(layout.rows[g]);
    if (like.*jacobian_fields[g] != nullptr && layout.rows[g] > 0)
      batch_.*jacobian_fields[g] = take(layout.rows[g] * n_);
  }
  batch_.hessian = like.hessian != nullptr ? take(n_ * n_) : nullptr;
  batch_.weights = weights_ = like.hessian != nullptr ? take(layout.weight_count()) : nullptr;
}

void copy_values(const ravine_batch& from, std::size_t from_point, const ravine_batch& to,
                 std::size_t to_point, const Layout& layout) {
  to.status[to_point] = from.status[from_point];
  for (std::size_t g = 0; g < group_count; ++g) {
    const Field field = value_fields[g];
    const std::size_t rows = layout.rows[g];
    if (to.*field != nullptr)
      std::copy_n(from.*field + from_point * rows, rows, to.*field + to_point * rows);
  }
}

}  // namespace ravine::host
