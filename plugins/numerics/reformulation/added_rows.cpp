#include "numerics/reformulation/added_rows.hpp"

#include <algorithm>
#include <numeric>

namespace ravine {

Structure with_added_rows(const Problem& problem, const Shape& shape) {
  const Structure& own = problem.structure();
  Structure wider{.constraint_forms = own.constraint_forms, .relaxable = own.relaxable};
  if (!own.constraint_forms.empty())
    wider.constraint_forms.resize(shape.constraints.size(), Form::general);
  if (!own.relaxable.empty()) wider.relaxable.resize(shape.variables.size());
  if (!own.constraint_jacobian) return wider;

  std::vector<Pattern::Indices> rows(shape.constraints.size());
  for (std::size_t j = 0; j < rows.size(); ++j) {
    if (j < problem.constraint_count()) {
      rows[j].assign(own.constraint_jacobian.row(j).begin(), own.constraint_jacobian.row(j).end());
    } else {
      rows[j].resize(shape.variables.size());
      std::iota(rows[j].begin(), rows[j].end(), 0);
    }
  }
  wider.constraint_jacobian = Pattern::of_rows(std::move(rows));
  return wider;
}

std::span<double> copy_own_rows(const Point& point, const Call& call) {
  const std::size_t n = call.x.size();
  const std::size_t m = point.constraints.size();
  const bool is_packed = !call.packed_constraint_jacobian.empty();
  const std::span<double> all =
      is_packed ? call.packed_constraint_jacobian : call.constraint_jacobian;
  if (all.empty()) return {};
  std::fill(all.begin(), all.end(), 0);
  if (is_packed) std::ranges::copy(point.packed_constraint_jacobian, all.begin());
  for (std::size_t j = 0; !is_packed && j < m; ++j)
    std::ranges::copy(point.constraint_jacobian.row(j), all.subspan(j * n).begin());
  return all.last((call.constraints.size() - m) * n);
}

}  // namespace ravine
