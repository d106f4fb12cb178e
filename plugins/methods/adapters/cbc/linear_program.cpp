#include "linear_program.hpp"

#include "numerics/integers/near_misses.hpp"
#include "numerics/integers/tangents.hpp"

namespace ravine::cbc {
namespace {

/// The least and the greatest size among numbers that are finite and not 0.
class Sizes {
 public:
  void add(double number) {
    if (number != 0 && std::isfinite(number))
      range_ = hull(range_, {std::abs(number), std::abs(number)});
  }
  double spread() const { return range_.empty() ? 1 : range_.upper / range_.lower; }
  double least() const { return range_.empty() ? 1 : range_.lower; }
  double middle(double fallback = 1) const {
    return range_.empty() ? fallback : std::sqrt(range_.lower) * std::sqrt(range_.upper);
  }

 private:
  Interval range_{infinity, -infinity};
};

double power_of_two_near(double size) { return std::exp2(std::round(std::log2(size))); }

}  // namespace

LinearProgram::LinearProgram(const Problem& problem, const Point& point)
    : constant(objective_tangent(point).constant) {
  const ravine_problem& raw = *problem.raw();
  for (std::size_t i = 0; i < problem.size(); ++i) {
    columns.push_back(
        {{raw.lower[i], raw.upper[i]}, raw.variable_kinds[i] == RAVINE_INTEGER, point.gradient[i]});
  }
  for (std::size_t j = 0; j < problem.constraint_count(); ++j)
    add_row(problem, constraint_tangent(problem, point, j), problem.is_equality(j));
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (raw.variable_kinds[i] == RAVINE_CATALOGUE)
      add_catalogue(static_cast<int>(i), {raw.catalogues[i], raw.catalogue_sizes[i]});
  }
  choose_units(problem);
  scale();
}

bool LinearProgram::has_integers() const {
  return std::any_of(columns.begin(), columns.end(), [](const Column& c) { return c.is_integer; });
}

void LinearProgram::add_row(const Problem& problem, const Factor& sum, bool is_equality) {
  const double room = has_near_misses(problem, sum) ? problem.tolerance() : 0;
  Row row{{}, sum.weights, {is_equality ? -sum.constant : -infinity, -sum.constant}, room};
  for (const std::size_t i : sum.operands) row.columns.push_back(static_cast<int>(i));
  if (!is_equality) tighten_switches(row);
  rows.push_back(std::move(row));
}

/// In x <= M y, an M beyond what x can reach lets a y that rounds to 0 carry all of x. The least
/// coefficient that still frees the row allows the same whole points.
void LinearProgram::tighten_switches(Row& row) const {
  const auto column = [&](std::size_t k) {
    return columns[static_cast<std::size_t>(row.columns[k])];
  };
  const auto highest = [&](std::size_t k) { return (row.weights[k] * column(k).bounds).upper; };
  double most = 0;
  for (std::size_t k = 0; k < row.columns.size(); ++k) most += highest(k);
  const double excess = most - row.bounds.upper;
  if (!(excess > 0)) return;
  // A switch not far beyond the excess is left to Cbc, so that whole coefficients stay whole.
  constexpr double worthwhile_ratio = 16;
  const double enough = 2 * power_of_two_near(excess);
  for (std::size_t k = 0; k < row.columns.size(); ++k) {
    double& weight = row.weights[k];
    if (!column(k).is_integer || std::abs(weight) < worthwhile_ratio * enough) continue;
    const double tightened = std::copysign(enough, weight);
    const double binding = weight > 0 ? column(k).bounds.upper : column(k).bounds.lower;
    row.bounds.upper += (tightened - weight) * binding;
    weight = tightened;
  }
}

void LinearProgram::add_catalogue(int column, std::span<const double> values) {
  Row one{{}, {}, {1, 1}};
  Row chosen{{column}, {-1}, {0, 0}};
  for (const double value : values) {
    const auto binary = static_cast<int>(columns.size());
    columns.push_back({{0, 1}, true});
    one.columns.push_back(binary);
    one.weights.push_back(1);
    if (value == 0) continue;
    chosen.columns.push_back(binary);
    chosen.weights.push_back(value);
  }
  rows.push_back(std::move(one));
  rows.push_back(std::move(chosen));
}

/// Geometric scaling. The integers and the right-hand sides keep their units, which ties down those
/// of the real variables, so that Clp's absolute tolerances mean the same in any units.
void LinearProgram::choose_units(const Problem& problem) {
  constexpr int passes = 8;
  /// A right-hand side this far from the row's terms is rounding, or stands for no limit.
  constexpr double telling_ratio = 1e9;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (!columns[i].is_integer) columns[i].unit = problem.scale()[i];
  }
  for (int pass = 0; pass < passes; ++pass) {
    std::vector<Sizes> wanted(columns.size());
    for (const Row& row : rows) {
      Sizes terms;
      for (std::size_t k = 0; k < row.columns.size(); ++k)
        terms.add(row.weights[k] * columns[static_cast<std::size_t>(row.columns[k])].unit);
      const double ratio = std::abs(row.bounds.upper) / terms.middle();
      if (ratio * telling_ratio > 1 && ratio < telling_ratio) terms.add(row.bounds.upper);
      for (std::size_t k = 0; k < row.columns.size(); ++k)
        wanted[static_cast<std::size_t>(row.columns[k])].add(terms.middle() / row.weights[k]);
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      Column& column = columns[i];
      if (column.is_integer) continue;
      column.unit = wanted[i].middle(column.unit);
      // A variable far below Clp's tolerance would count as 0.
      const double largest = std::max(-column.bounds.lower, column.bounds.upper);
      column.unit = std::min(column.unit, largest);
    }
  }
  for (Column& column : columns) column.unit = power_of_two_near(column.unit);
}

void LinearProgram::scale() {
  Sizes costs;
  for (Column& column : columns) {
    column.bounds = {column.bounds.lower / column.unit, column.bounds.upper / column.unit};
    costs.add(column.cost *= column.unit);
  }
  // The least cost must stand well clear of the dual tolerance, unless the greatest forbids it.
  constexpr double greatest_cost = 1e7;
  cost_unit = power_of_two_near(costs.least() * std::max(1.0, costs.spread() / greatest_cost));
  for (Column& column : columns) column.cost /= cost_unit;
  spread = costs.spread() / greatest_cost;

  for (Row& row : rows) {
    Sizes weights;
    for (std::size_t k = 0; k < row.columns.size(); ++k)
      weights.add(row.weights[k] *= columns[static_cast<std::size_t>(row.columns[k])].unit);
    const double unit = power_of_two_near(weights.middle());
    for (double& weight : row.weights) weight /= unit;
    // Clp takes a range as narrow as its tolerances for one of its ends, and may lose the middle.
    constexpr double least_room = 1e-6;
    const double room = row.room > 0 ? std::max(row.room / unit, least_room) : 0;
    row.bounds = {row.bounds.lower / unit - room, row.bounds.upper / unit + room};
    spread = std::max(spread, weights.spread());
  }
}

}  // namespace ravine::cbc
