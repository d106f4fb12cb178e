// Finds how a table is laid out: its separator, its header, and the columns that are wanted.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "table/records.hpp"

namespace ravine::formula {

/// A column, by its heading, or else by its place from 0.
struct Wanted {
  std::string heading;
  std::optional<std::size_t> place{};
};

struct Request {
  std::vector<Wanted> columns;
  std::size_t width = 0;  ///< The number of columns, where the user has listed them all.
  std::optional<Separator> separator{};
};

struct Layout {
  Separator separator = Separator::comma;
  std::vector<std::string> headings;  ///< None if no header was found.
  std::size_t width = 0;              ///< 0 if no table was found.
  /// For each wanted column, the places that fit it best. All is well where there is just one.
  std::vector<std::vector<std::size_t>> places;
  std::string_view body;  ///< From the first row of data.
  std::size_t body_line = 1;
};

/// The header is looked for in this many lines, not counting empty ones.
inline constexpr std::size_t title_limit = 1000;

Layout find_layout(std::string_view text, const Request& request);

/// The name that a heading answers to: `Flow_rate` for "Flow rate (l/s)".
std::string name_in(std::string_view heading);

}  // namespace ravine::formula
