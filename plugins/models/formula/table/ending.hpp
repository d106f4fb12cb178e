// What may follow a table's rows, or stand among them, and is no data: totals, notes, other tables.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "table/table.hpp"

namespace ravine::formula {

/// How strongly a row's first cells of text say that the row sums up others.
enum class Label {
  none,
  weak,  ///< As `Max` or `SD`, which may also be a name.
  strong
};

Label summary_label(const Record& row);

/// A row of the table that has a label, or follows an empty row.
struct MarkedRow {
  std::size_t row;
  Label label;
  bool after_gap;
};

/// Removes the rows that sum up others, or adds a fault where that cannot be told.
void remove_summaries(Table& table, const std::vector<MarkedRow>& marked);

/// What lies from a row that is no data to the end of the text.
struct Remainder {
  enum class Kind {
    notes,        ///< Nothing like the table's rows, or only under other headings.
    more_rows,    ///< The table goes on, so the row is a fault in it.
    second_table  ///< It may have the same columns.
  };

  Kind kind = Kind::notes;
  std::size_t line = 0;  ///< Of the next row, or of the second table's header.
};

Remainder survey_remainder(const Record& first, const Layout& layout);

}  // namespace ravine::formula
