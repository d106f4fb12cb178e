// Reads the wanted columns of a data table.
#pragma once

#include <algorithm>
#include <cstdint>
#include <ravine/point.hpp>
#include <string>
#include <vector>

#include "table/cells.hpp"
#include "table/column_values.hpp"
#include "table/layout.hpp"

namespace ravine::formula {

struct TableFault {
  std::size_t line;
  std::size_t column;
  std::string message;
};

/// Rows that were left out for one reason.
struct Omission {
  std::size_t count = 0;
  std::size_t first_line = 0;

  void add(std::size_t line) { first_line = count++ == 0 ? line : std::min(first_line, line); }
};

struct Table {
  std::vector<Vector> columns;       ///< NaN where a cell is empty or NA.
  std::vector<std::uint32_t> lines;  ///< Of each row.
  Omission commented;                ///< Marked as a comment, but otherwise like a row.
  Omission summaries;                ///< Totals, means and the like.
  Omission like_summaries;           ///< Labelled as such, but kept, as their numbers are not.
  std::size_t notes_line = 0;        ///< Where notes with numbers in them begin, after the rows.
  std::size_t midnight_line = 0;     ///< Where a clock time falls back by more than half a day.
  std::vector<TableFault> faults;

  void keep_rows(const std::vector<bool>& kept);
};

/// What the user has said of the cells. The rest is found from them.
struct Conventions {
  Mark decimal = Mark::none;
  DateOrder dates = DateOrder::unknown;
};

/// Each wanted column must have its one place in `layout`.
Table read_table(const Layout& layout, Conventions conventions);

}  // namespace ravine::formula
