#include "units/audit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ravine::host {
namespace {

/// The share of each variable's magnitude by which a probe moves it.
constexpr double probe_share = 0.01;
/// Estimates of a row's size are rough, so only a difference by this factor is believed.
constexpr double clear_factor = 1e3;

/// Each variable moves inward by another share, so that the effects on a row do not cancel.
Vector jostled(const Shape& shape, Vector x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Variable& v = shape.variables[i];
    const double share = 0.5 + std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0);
    const double step = probe_share * share * std::max(std::abs(x[i]), v.scale);
    x[i] += x[i] + step <= v.upper ? step : -step;
  }
  return x;
}

Vector shrunk(Vector x, double factor) {
  for (double& value : x) value /= factor;
  return x;
}

/// Sizes each of `rows` by how it varies as the variables move by their typical magnitudes. Those
/// may be far too large: a·b >= 4e-7 has the size 4e-7, wherever a and b began. Such a row is told
/// from a >= 0, whose terms are as small near its limit, in that it does not vanish with x.
void probe_opaque_rows(const Shape& shape, const StatedPoint& answer, std::vector<std::size_t> rows,
                       RowWatch& watch, AuditProbe& probe) {
  const std::optional<StatedPoint> nearby = probe.evaluate(jostled(shape, answer.x));
  if (!nearby) return;
  Vector typical(answer.rows.size());
  for (const std::size_t row : rows) {
    typical[row] = std::abs(nearby->rows[row] - answer.rows[row]) / probe_share;
    if (typical[row] > 0) watch.estimate(row, std::max(typical[row], std::abs(answer.rows[row])));
  }

  if (!watch.has_moved_far(answer.x)) return;
  const std::optional<StatedPoint> halved = probe.evaluate(shrunk(answer.x, 2));
  if (!halved) return;
  const auto own_size = [&](std::size_t row) {
    return std::max(2 * std::abs(halved->rows[row] - answer.rows[row]), std::abs(answer.rows[row]));
  };
  std::erase_if(rows, [&](std::size_t row) { return clear_factor * own_size(row) > typical[row]; });
  if (rows.empty()) return;

  constexpr double nearly_to_zero = 64;
  const std::optional<StatedPoint> origin = probe.evaluate(shrunk(answer.x, nearly_to_zero));
  for (std::size_t k = 0; origin && k < rows.size(); ++k) {
    const bool remains = std::abs(origin->rows[rows[k]]) >= own_size(rows[k]) / 8;
    if (remains) watch.estimate(rows[k], own_size(rows[k]));
  }
}

}  // namespace

Audit audit_answer(const Shape& shape, const StatedPoint& answer, bool claims_root, RowWatch& watch,
                   AuditProbe& probe, double tolerance) {
  const std::size_t m = shape.constraints.size();
  const std::size_t rows = answer.rows.size();
  const RowSizes known = watch.known_sizes(answer);
  std::vector<std::size_t> opaque;
  for (std::size_t row = 0; row < rows; ++row) {
    if (known.terms[row] == 0 && excess_of_row(shape, row, answer.rows[row]) > 0)
      opaque.push_back(row);
  }
  const bool is_doubtful = watch.doubts_sizes_at(answer.x) || !watch.holds(answer, {}, 0, rows);
  const std::optional<std::size_t> doubted = watch.doubted_row(answer, known);
  if (!opaque.empty() && is_doubtful) probe_opaque_rows(shape, answer, opaque, watch, probe);

  const RowSizes sizes = watch.completed(known);
  Audit audit;
  if (probe.was_refused()) audit.unmeasured = doubted;
  audit.units = units_for_judging(shape, sizes, tolerance);
  const bool is_misjudged = watch.misjudges(answer, audit.units);
  if (!is_misjudged) audit.units.constraints = watch.units().constraints;
  audit.is_feasible = watch.holds(answer, audit.units, 0, m);
  audit.is_root = watch.holds(answer, audit.units, m, rows);
  if (!is_misjudged && (rows == m || audit.is_root == claims_root || !audit.is_feasible))
    return audit;

  // Far from a root the equations are weighed alike. The last digits need the strict units.
  RowUnits next = units_for_searching(shape, sizes, tolerance);
  if (!audit.is_root && watch.holds(answer, next, m, rows)) next.equations = audit.units.equations;
  if (next != watch.units()) audit.revision = {answer.x, std::move(next)};
  return audit;
}

}  // namespace ravine::host
