#include "table/column_values.hpp"

#include <cmath>

namespace ravine::formula {
namespace {

const char* form_name(Cell::Form form) {
  switch (form) {
    case Cell::Form::percentage:
      return "percentage";
    case Cell::Form::clock:
      return "clock time";
    case Cell::Form::date:
      return "date";
    case Cell::Form::plain:
      break;
  }
  return "plain number";
}

}  // namespace

std::string ColumnValues::objection_to(const Cell& cell) {
  const bool suits_any = cell.form == Cell::Form::plain && cell.value == 0;
  if (!form_ && !suits_any) form_ = cell.form;
  if (form_ && cell.form != *form_ && (!suits_any || holds(Cell::Form::date))) {
    return std::string(" is a ") + form_name(cell.form) + " among " + form_name(*form_) +
           "s: write them all in one way";
  }
  if (cell.form != Cell::Form::date) return {};
  if (order_ == DateOrder::day_first && !cell.date.day_first)
    return " has no day first, as the table's dates have";
  if (order_ == DateOrder::month_first && !cell.date.month_first)
    return " has no month first, as the table's dates have";
  return {};
}

double ColumnValues::value_of(const Cell& cell) {
  if (cell.form != Cell::Form::date) return cell.value;
  const Date& date = cell.date;
  const int day =
      (order_ == DateOrder::month_first ? date.month_first : date.day_first).value_or(0);
  if (!origin_) origin_ = day;  // Seconds since 1970 would leave few digits for their fractions.
  return (day - *origin_) * seconds_in_day + date.seconds;
}

void ColumnValues::finish(Vector& values) const {
  if (!holds(Cell::Form::date)) return;
  double earliest = infinity;
  for (const double value : values) earliest = std::fmin(earliest, value);
  for (double& value : values) value -= earliest;
}

}  // namespace ravine::formula
