// From the sizes of a problem's rows to the units in which they are searched and judged.
#pragma once

#include <ravine/shape.hpp>

#include "evaluation/row_units.hpp"

namespace ravine::host {

/// The rows are the constraints, followed by the residuals if those are equations.
std::size_t count_rows(const Shape& shape);

/// One number for each row, as ravine/terms.h defines them. Terms of 0 are not known.
struct RowSizes {
  explicit RowSizes(std::size_t rows = 0) : terms(rows), rounding(rows) {}

  /// For a row of which only one size can be told.
  void set(std::size_t row, double size) { terms[row] = rounding[row] = size; }

  Vector terms;
  Vector rounding;
};

/// Units in which `tolerance` is the right test of each row: that share of a small row's terms, and
/// the tolerance itself for the others, unless rounding forces more.
RowUnits units_for_judging(const Shape& shape, const RowSizes& sizes, double tolerance);

/// The same, except that equations of very different or very large sizes are all brought near 1,
/// since their sum of squares would see only the largest.
RowUnits units_for_searching(const Shape& shape, const RowSizes& sizes, double tolerance);

/// A row's unit, by its number among all the rows.
double unit_of_row(const RowUnits& units, const Shape& shape, std::size_t row);

/// By how much a row with this value is broken. 0 where it holds.
double excess_of_row(const Shape& shape, std::size_t row, double value);

}  // namespace ravine::host
