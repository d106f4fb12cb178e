#include <fmt/core.h>

#include <algorithm>

#include "report/findings_text.hpp"
#include "report/text_table.hpp"

namespace ravine::host {
namespace {

std::string spaced(std::string key) {
  std::replace(key.begin(), key.end(), '_', ' ');
  return key;
}

std::string inline_text(const Value& value) {
  if (value.kind() == RAVINE_BOOLEAN) return value.flag() ? "yes" : "no";
  if (value.kind() == RAVINE_NUMBER) return fmt::format("{:.7g}", value.number());
  if (value.kind() == RAVINE_TEXT) return value.text();
  if (!value) return "-";
  constexpr std::size_t most = 6;
  std::string text;
  for (std::size_t i = 0; i < std::min(most, value.items().size()); ++i) {
    text += (i > 0 ? ", " : "") + (value.keys().empty() ? "" : value.keys()[i] + ' ') +
            inline_text(value.items()[i]);
  }
  return fmt::format("({}{})", text, value.items().size() > most ? ", …" : "");
}

bool is_table(const Value& value) {
  return value.kind() == RAVINE_LIST && !value.items().empty() &&
         value.items()[0].kind() == RAVINE_MAP;
}

}  // namespace

std::string value_text(const Value& findings, const std::string& indent) {
  std::string text;
  for (std::size_t i = 0; i < findings.keys().size(); ++i) {
    const Value& value = findings.items()[i];
    text += indent + printable(spaced(findings.keys()[i]));
    if (!is_table(value)) {
      text += ": " + printable(inline_text(value)) + '\n';
      continue;
    }
    const std::vector<std::string>& columns = value.items()[0].keys();
    std::vector<TextRow> rows(1);
    for (const std::string& column : columns) rows[0].push_back(spaced(column));
    for (const Value& item : value.items()) {
      TextRow& row = rows.emplace_back();
      for (const std::string& column : columns) row.push_back(inline_text(item[column]));
    }
    constexpr std::size_t most_rows = 13;
    text += ":\n" + text_table(std::move(rows), indent + "  ", most_rows);
  }
  return text;
}

}  // namespace ravine::host
