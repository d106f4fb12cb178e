// Keeps the cells of one column to one form, and turns its dates into seconds.
#pragma once

#include <optional>
#include <ravine/point.hpp>
#include <string>

#include "table/cells.hpp"

namespace ravine::formula {

/// Which comes first in `01/02/2024`.
enum class DateOrder { unknown, day_first, month_first };

class ColumnValues {
 public:
  /// Dates are read with the day first while the order is unknown.
  explicit ColumnValues(DateOrder order) : order_(order) {}

  /// Why the cell, which is a number, cannot stand in this column; empty if it can.
  std::string objection_to(const Cell& cell);
  /// For a date, the seconds since the day of the column's first.
  double value_of(const Cell& cell);
  /// Makes dates count from the earliest.
  void finish(Vector& values) const;

  bool holds(Cell::Form form) const { return form_ == form; }

 private:
  DateOrder order_;
  std::optional<Cell::Form> form_;
  std::optional<int> origin_;
};

}  // namespace ravine::formula
