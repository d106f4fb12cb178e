#include <fmt/format.h>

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

bool is_front(const std::string& key, const Value& value) {
  return key == "front" && is_table(value) && value.items()[0]["criteria"].kind() == RAVINE_MAP;
}

/// A column for each criterion and for the first variables, and designs from end to end.
std::string front_text(const std::vector<Value>& designs, const std::string& indent) {
  constexpr std::size_t most_rows = 21;
  constexpr std::size_t most_variables = 6;
  const std::vector<std::string>& criteria = designs[0]["criteria"].keys();
  std::vector<std::string> variables;
  for (const std::string& name : designs[0]["x"].keys()) {
    if (designs[0]["x"][name].kind() == RAVINE_NUMBER) variables.push_back(name);
  }
  const bool is_cut = designs.size() > most_rows || variables.size() > most_variables;
  variables.resize(std::min(variables.size(), most_variables));

  std::vector<TextRow> rows{criteria};
  rows[0].emplace_back("|");
  rows[0].insert(rows[0].end(), variables.begin(), variables.end());
  const std::size_t shown = std::min(designs.size(), most_rows);
  for (std::size_t r = 0; r < shown; ++r) {
    const Value& design = designs[shown > 1 ? r * (designs.size() - 1) / (shown - 1) : 0];
    TextRow& row = rows.emplace_back();
    for (const std::string& name : criteria) row.push_back(inline_text(design["criteria"][name]));
    row.emplace_back("|");
    for (const std::string& name : variables) row.push_back(inline_text(design["x"][name]));
  }
  return fmt::format(": the {} that none seen beats in every criterion\n{}{}",
                     designs.size() == 1 ? "design" : fmt::format("{} designs", designs.size()),
                     text_table(std::move(rows), indent),
                     is_cut ? indent +
                                  "This is a selection; --json, the report and `ravine export "
                                  "DIR --front` have it all.\n"
                            : "");
}

}  // namespace

std::string value_text(const Value& findings, const std::string& indent) {
  std::string text;
  for (std::size_t i = 0; i < findings.keys().size(); ++i) {
    const Value& value = findings.items()[i];
    text += indent + printable(spaced(findings.keys()[i]));
    if (is_front(findings.keys()[i], value)) {
      text += front_text(value.items(), indent + "  ");
      continue;
    }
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
