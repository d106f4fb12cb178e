#include "embedding/partial_differences.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "evaluation/probes.hpp"
#include "evaluation/traps.hpp"

namespace ravine::host {

PartialDifferences::PartialDifferences(const Shape& shape, const JacobianEntries& listed,
                                       const std::vector<bool>& is_differenced)
    : columns_(shape.variables.size()) {
  const std::size_t n = columns_.size();
  std::set<std::pair<std::size_t, std::size_t>> seen;
  for (std::size_t k = 0; k < (listed ? listed->entries().size() : row_count(shape) * n); ++k) {
    const std::size_t row = listed ? listed->entries()[k].row : k / n;
    const std::size_t column = listed ? listed->entries()[k].column : k % n;
    if (is_differenced[row])
      columns_[column].push_back({row, k, listed && !seen.emplace(row, column).second});
  }
}

// Methods take these slopes for exact ones, so they are of second order: each is that of the
// parabola through the steps 0, a and b. Beside a bound or a failed point, both go one way.
void PartialDifferences::fill(const Shape& settled, std::span<const double> x,
                              std::span<const double> rows, std::span<double> jacobian,
                              const Evaluate& evaluate) const {
  TrappingMode callers;
  const HeldTraps held(callers);
  const detail::ShapeArrays problem(settled);
  const Probing probing(problem.raw(), {});
  Vector moved(x.begin(), x.end());
  Vector at_a(rows.size());
  Vector at_b(rows.size());
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const Variable& v = settled.variables[i];
    const bool is_discrete = (v.integer || !v.values.empty()) && !settled.structure.is_relaxable(i);
    const bool moves = v.lower < v.upper && !is_discrete;
    for (const Slope& slope : columns_[i]) jacobian[slope.place] = moves ? not_a_number : 0;
    if (!moves || columns_[i].empty()) continue;

    const auto probe = [&](double step, Vector& found) {
      moved[i] = x[i] + step;
      std::ranges::fill(found, not_a_number);
      const auto is_finite = [&](const Slope& slope) { return std::isfinite(found[slope.row]); };
      const CallersTraps traps(callers);
      return evaluate(moved, found) && std::ranges::all_of(columns_[i], is_finite);
    };
    const double h = probing.step(i, x[i], central_power);
    for (const auto& [first, second] : {std::pair{h, -h}, {h, 2 * h}, {-h, -2 * h}}) {
      const double a = step_taken(x[i], first);
      const double b = step_taken(x[i], second);
      const bool is_inside = probing.is_inside(i, x[i] + a) && probing.is_inside(i, x[i] + b);
      if (!is_inside || !probe(a, at_a) || !probe(b, at_b)) continue;
      for (const auto& [row, place, is_repeat] : columns_[i]) {
        const double slope = ((at_a[row] - rows[row]) * b / a - (at_b[row] - rows[row]) * a / b);
        jacobian[place] = is_repeat ? 0 : slope / (b - a);
      }
      break;
    }
    moved[i] = x[i];
  }
}

}  // namespace ravine::host
