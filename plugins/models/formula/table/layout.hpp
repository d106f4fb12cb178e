// Finds how a table is laid out: its separator, its header, and the columns that are wanted.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "table/headings.hpp"

namespace ravine::formula {

/// Lines of a file, from 1, with both ends.
struct Lines {
  std::size_t first;
  std::size_t last;
};

/// For a message: "`lines: [3, 9]`".
std::string lines_key(std::size_t first, std::size_t last);

struct Request {
  std::vector<Wanted> columns;
  std::size_t width = 0;  ///< The number of columns, where the user has listed them all.
  std::optional<Separator> separator{};
  std::optional<Lines> lines{};  ///< Of the rows. The header may be among them, or above them.
};

struct Layout {
  Separator separator = Separator::comma;
  std::vector<std::string> headings;  ///< None if no header was found.
  std::size_t width = 0;              ///< 0 if no table was found.
  Places places;
  std::string_view body;  ///< From the first row of data.
  std::size_t body_line = 1;
  bool is_delimited = false;  ///< The user has said where the rows end.

  std::size_t columns_found() const;
  /// Between separators, empty cells at the end may be left out. Between spaces nothing tells which
  /// cell is missing.
  bool has_width_of(const Record& row) const;
  /// Whether a row has the table's width, and numbers but no text in the wanted columns.
  bool fits(const Record& row) const;
};

/// The header is looked for in this many lines, not counting empty ones.
inline constexpr std::size_t title_limit = 1000;

Layout find_layout(std::string_view text, const Request& request);
/// The line of a header that `find_layout` has missed because it lies beyond the limit.
std::optional<std::size_t> find_late_header(std::string_view text, Request request);

/// Whether a row has all the headings of the wanted columns, in any order.
bool repeats_header(const Record& row, const Layout& layout);

}  // namespace ravine::formula
