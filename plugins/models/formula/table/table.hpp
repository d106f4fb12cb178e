// Reads the wanted columns of a data table.
#pragma once

#include <cstdint>
#include <ravine/point.hpp>
#include <string>
#include <vector>

#include "table/cells.hpp"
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
};

struct Table {
  std::vector<Vector> columns;
  std::vector<std::uint32_t> lines;  ///< Of each row.
  Omission incomplete;               ///< A wanted cell is empty or NA.
  Omission commented;                ///< Marked as a comment, but otherwise like a row.
  std::vector<TableFault> faults;
};

/// Each wanted column must have its one place in `layout`. `decimal` may be Mark::none.
Table read_table(const Layout& layout, Mark decimal);

}  // namespace ravine::formula
