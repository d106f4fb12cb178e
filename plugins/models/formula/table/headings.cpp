#include "table/headings.hpp"

#include <algorithm>
#include <ravine/text.hpp>
#include <unordered_map>

#include "language/unicode.hpp"
#include "table/cells.hpp"

namespace ravine::formula {
namespace {

bool is_unit(std::string_view field) {
  return (field.starts_with('(') && field.ends_with(')')) ||
         (field.starts_with('[') && field.ends_with(']'));
}

}  // namespace

bool is_ornament(const Record& record) {
  return std::all_of(record.fields.begin(), record.fields.end(), [](std::string_view field) {
    return field.empty() || is_unit(field) ||
           (field.size() > 1 && field.find_first_not_of("-=_:+ ") == field.npos);
  });
}

bool is_wordy(std::string_view field) {
  if (read_cell(field).kind != Cell::Kind::text) return false;
  if (field.starts_with("1/") || field.starts_with("10^")) return true;
  const std::size_t start = field.find_first_not_of("<>=~+-. ");
  return start == field.npos || (!is_digit(first_character(field.substr(start)).code) &&
                                 field[0] != '#' && !parse_number(field));
}

bool holds_number(const Record& record) {
  return std::any_of(record.fields.begin(), record.fields.end(),
                     [](std::string_view field) { return read_cell(field).is_number(); });
}

std::string name_in(std::string_view heading) {
  heading = heading.substr(0, heading.find_first_of("([{,/", 1));
  std::string name;
  bool gap = false;
  for (Character c; c = first_character(heading), c.bytes > 0; heading.remove_prefix(c.bytes)) {
    const bool kept = is_letter(c.code) || is_digit(c.code);
    const bool arithmetic =
        std::u32string_view(U"^*+|²³").find(c.code) != std::u32string_view::npos;
    if (arithmetic || (name.empty() && is_minus(c.code)))
      return "";  // A column of x² is not one of x.
    if (kept) name.append(gap && !name.empty() ? "_" : "").append(heading.substr(0, c.bytes));
    gap = !kept;
  }
  return canonical(name);
}

std::size_t count_found(const Places& places) {
  const auto is_found = [](const auto& found) { return !found.empty(); };
  return static_cast<std::size_t>(std::count_if(places.begin(), places.end(), is_found));
}

std::vector<std::string> headings_of(const Record& header, Separator separator) {
  const bool by_blanks = is_blank(separator);
  std::vector<std::string> headings;
  for (const std::string_view field : header.fields) {
    if (by_blanks && is_unit(field) && !headings.empty()) {
      headings.back().append(" ").append(field);
    } else {
      headings.emplace_back(field);
    }
  }
  return headings;
}

Places match(const std::vector<std::string>& headings, const std::vector<Wanted>& wanted) {
  using Spelling = std::string (*)(std::string_view);
  constexpr Spelling spellings[] = {
      canonical, name_in, [](std::string_view text) { return lower_case(name_in(text)); }};
  Places places(wanted.size());
  std::vector<bool> taken(headings.size());
  for (const Spelling spelling : spellings) {
    std::unordered_map<std::string, std::vector<std::size_t>> offered;
    for (std::size_t k = 0; k < headings.size(); ++k) {
      if (!taken[k]) offered[spelling(headings[k])].push_back(k);
    }
    offered.erase("");
    for (std::size_t w = 0; w < wanted.size(); ++w) {
      if (!places[w].empty() || wanted[w].place) continue;
      if (const auto found = offered.find(spelling(wanted[w].heading)); found != offered.end()) {
        places[w] = found->second;
        for (const std::size_t k : places[w]) taken[k] = true;
      }
    }
  }
  return places;
}

}  // namespace ravine::formula
