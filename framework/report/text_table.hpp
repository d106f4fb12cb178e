// Columns of text for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ravine::host {

using TextRow = std::vector<std::string>;

/// The rows with their columns lined up. A long table is cut, with a line that says so.
std::string text_table(std::vector<TextRow> rows, std::string_view indent = "  ",
                       std::size_t most_rows = 40);

/// A user's text without the control characters that would steer a terminal.
std::string printable(std::string_view text);

}  // namespace ravine::host
