#include "units/row_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace ravine::host {
namespace {

/// From this size on, a row keeps the user's units.
constexpr double least_ordinary_size = 0.125;
/// Equations keep the user's units while they are no larger, and differ by no more, than these.
constexpr double largest_ordinary_equation = 1e6;
constexpr double widest_ordinary_spread = 1e3;
/// A method can place x only to its last digit or two, and the row's own arithmetic rounds too.
constexpr double unavoidable_rounding = 4 * epsilon;
/// Units stay within this factor of 1, so that the squares of scaled rows do not overflow.
constexpr double widest_unit = 0x1p300;

/// Dividing by a power of two changes no digit.
double power_of_two_below(double size) {
  return std::ldexp(1.0, std::ilogb(std::clamp(size, 1 / widest_unit, widest_unit)));
}

bool is_equality_row(const Shape& shape, std::size_t row) {
  return row >= shape.constraints.size() || shape.constraints[row].equality;
}

double judging_unit(const Shape& shape, const RowSizes& sizes, std::size_t row, double tolerance) {
  // An inequality can be met from the safe side, however few digits a simulator prints.
  const double error = is_equality_row(shape, row) ? std::max(unavoidable_rounding, shape.precision)
                                                   : unavoidable_rounding;
  const double terms = sizes.terms[row];
  const double wanted = terms > 0 && terms < least_ordinary_size ? power_of_two_below(terms) : 1;
  const double forced = error * sizes.rounding[row] / tolerance;
  return forced > wanted ? 2 * power_of_two_below(forced) : wanted;
}

Vector unless_ones(Vector units) {
  if (std::all_of(units.begin(), units.end(), [](double unit) { return unit == 1; })) units.clear();
  return units;
}

bool are_ordinary(std::span<const double> terms) {
  double least = infinity;
  double most = 0;
  for (const double size : terms) {
    if (size > 0) least = std::min(least, size);
    most = std::max(most, size);
  }
  return least >= least_ordinary_size && most <= largest_ordinary_equation &&
         most <= widest_ordinary_spread * least;
}

}  // namespace

std::size_t count_rows(const Shape& shape) {
  const bool has_equations = (shape.flags & RAVINE_EQUATIONS) != 0;
  return shape.constraints.size() + (has_equations ? shape.residual_count : 0);
}

RowUnits units_for_judging(const Shape& shape, const RowSizes& sizes, double tolerance) {
  Vector constraints;
  Vector equations;
  for (std::size_t row = 0; row < sizes.terms.size(); ++row) {
    (row < shape.constraints.size() ? constraints : equations)
        .push_back(judging_unit(shape, sizes, row, tolerance));
  }
  return {unless_ones(std::move(constraints)), unless_ones(std::move(equations))};
}

RowUnits units_for_searching(const Shape& shape, const RowSizes& sizes, double tolerance) {
  RowUnits units = units_for_judging(shape, sizes, tolerance);
  const auto terms = std::span(sizes.terms).subspan(shape.constraints.size());
  if (are_ordinary(terms)) return units;
  Vector equations;
  for (std::size_t j = 0; j < terms.size(); ++j)
    equations.push_back(std::max(units.of_equation(j), power_of_two_below(terms[j])));
  units.equations = unless_ones(std::move(equations));
  return units;
}

double unit_of_row(const RowUnits& units, const Shape& shape, std::size_t row) {
  const std::size_t m = shape.constraints.size();
  return row < m ? units.of_constraint(row) : units.of_equation(row - m);
}

double excess_of_row(const Shape& shape, std::size_t row, double value) {
  return is_equality_row(shape, row) ? std::abs(value) : std::max(value, 0.0);
}

}  // namespace ravine::host
