#include "report/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/words.hpp"

namespace ravine::host {

std::string printable(std::string_view text) {
  std::string shown(text);
  std::replace_if(
      shown.begin(), shown.end(),
      [](char c) { return (static_cast<unsigned char>(c) < ' ' && c != '\n') || c == '\x7F'; },
      ' ');
  return shown;
}

std::string text_table(std::vector<TextRow> rows, std::string_view indent, std::size_t most_rows) {
  const std::size_t hidden = rows.size() > most_rows ? rows.size() - most_rows : 0;
  rows.resize(rows.size() - hidden);
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c)
      widths[c] = std::max(widths[c], count_characters(row[c]));
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line(indent);
    for (std::size_t c = 0; c < row.size(); ++c) {
      if (widths[c] > 0)
        line += printable(row[c]) + std::string(widths[c] - count_characters(row[c]) + 2, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  if (hidden > 0) text += fmt::format("{}… and {} more; --json has them all\n", indent, hidden);
  return text;
}

}  // namespace ravine::host
