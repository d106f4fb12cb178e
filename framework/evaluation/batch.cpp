#include "evaluation/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "evaluation/memory.hpp"

namespace ravine::host {

Layout::Layout(const ravine_problem& p)
    : n(p.variable_count),
      rows{1, p.constraint_count, p.residual_count, p.output_count},
      has_only_objective(value_count() == 1),
      widths(detail::widths_of(p)) {
  const ravine_structure s = detail::raw_structure_of(p);
  patterns = {s.gradient, s.constraint_jacobian, s.residual_jacobian, {}, s.hessian};
}

std::size_t Layout::width(const ravine_batch& like) const {
  std::size_t numbers = n + value_count() + (wants_hessian(like) ? weight_count() : 0);
  for (std::size_t a = group_count; a < answer_fields.size(); ++a)
    numbers += like.*answer_fields[a] != nullptr ? widths[a] : 0;
  return numbers;
}

void OwnedBatch::reset(const Layout& layout, std::size_t count, const ravine_batch& like) {
  n_ = layout.n;
  const std::size_t numbers = count * layout.width(like);
  if (const double bytes = static_cast<double>(numbers) * sizeof(double); bytes > memory_limit()) {
    throw std::runtime_error(fmt::format(
        "with {} variables, the answers asked for would take {:.0f} GB of memory, and there are "
        "{:.0f} GB",
        n_, bytes / 1e9, memory_limit() / 1e9));
  }
  numbers_.resize(numbers);
  status_.assign(count, RAVINE_POINT_OK);

  double* next = numbers_.data();
  const auto take = [&](std::size_t each) { return std::exchange(next, next + count * each); };
  batch_ = {};
  batch_.count = count;
  batch_.flags = like.flags;
  batch_.why = like.why;
  batch_.status = status_.data();
  batch_.x = take(n_);
  for (std::size_t a = 0; a < answer_fields.size(); ++a) {
    const Field field = answer_fields[a];
    if (a < group_count || (like.*field != nullptr && layout.widths[a] > 0))
      batch_.*field = take(layout.widths[a]);
  }
  batch_.weights = weights_ = wants_hessian(batch_) ? take(layout.weight_count()) : nullptr;
  batch_.size = size_in_use(batch_);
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
