#include "numbers.hpp"

#include <algorithm>
#include <cctype>
#include <ravine/text.hpp>
#include <stdexcept>
#include <string>

namespace ravine::command {
namespace {

bool is_one_of(std::string_view text, std::size_t at, std::string_view characters) {
  return at < text.size() && characters.find(text[at]) != std::string_view::npos;
}

constexpr std::string_view digits = "0123456789";

std::size_t skip(std::string_view text, std::size_t at, std::string_view characters) {
  return std::min(text.find_first_not_of(characters, at), text.size());
}

[[noreturn]] void refuse(std::string_view text, const std::string& why) {
  constexpr std::size_t longest = 30;
  const std::string word(text.substr(0, std::min(text.find_first_of(" \t\r\n"), longest)));
  throw std::runtime_error(word.empty() ? "the text ends where a number is due"
                                        : '`' + word + "` " + why);
}

/// The length of the exponent at `at`, with its letter; 0 if there is none.
std::size_t exponent_length(std::string_view text, std::size_t at, bool has_point) {
  const std::size_t letter = is_one_of(text, at, "eEdDqQ") ? 1 : 0;
  const std::size_t sign = is_one_of(text, at + letter, "+-") ? 1 : 0;
  const std::size_t first = at + letter + sign;
  const std::size_t end = skip(text, first, digits);
  if (letter == 1) return end > first ? end - at : 0;
  // Fortran drops the letter to make room for three digits. In "1.5-100.2" two fields touch.
  return has_point && sign == 1 && end - first == 3 && !is_one_of(text, end, ".") ? end - at : 0;
}

double take_number(std::string_view& text, bool is_alone) {
  const std::size_t first = is_one_of(text, 0, "+-") ? 1 : text.starts_with("\xE2\x88\x92") ? 3 : 0;
  std::size_t end = skip(text, first, digits);
  const bool has_point = is_one_of(text, end, ".");
  if (has_point) end = skip(text, end + 1, digits);
  if (end - first == (has_point ? 1U : 0U))
    refuse(text, text.starts_with('*') ? "is Fortran's mark of a number too large for its field"
                                       : "is not a number");
  if (is_alone && !has_point && is_one_of(text, end, ",") && is_one_of(text, end + 1, digits)) {
    refuse(text,
           "may have a decimal comma; set LC_ALL to C under `environment`, or read it by `regex`");
  }
  if (is_one_of(text, end, "#")) refuse(text, "is not a number");  // As in 1.#INF and 1.#QNAN.

  std::string_view exponent = text.substr(end, exponent_length(text, end, has_point));
  const std::size_t length = end + exponent.size();
  if (!exponent.empty() && !is_one_of(exponent, 0, "+-")) exponent.remove_prefix(1);
  const std::optional<double> number = parse_number(
      std::string(text.substr(0, end)) + (exponent.empty() ? "" : "e") + std::string(exponent));
  if (!number && !exponent.starts_with('-')) refuse(text, "is out of range");
  text.remove_prefix(length);
  return number.value_or(0);  // Too small for a double.
}

bool is_spoilt_number(std::string_view word) {
  std::string plain(word.substr(is_one_of(word, 0, "+-") ? 1 : 0));
  for (char& c : plain) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return plain == "nan" || plain.starts_with("nan(") || plain == "inf" || plain == "infinity" ||
         plain.starts_with("1.#") || plain.find("***") != std::string::npos;
}

/// A word holds several numbers where a sign follows one that has a point, as in 1.5E+00-2.0E+00.
void add_cells(std::string_view word, std::vector<Cell>& cells) {
  if (is_spoilt_number(word)) return cells.push_back({Cell::Kind::spoilt, word});
  const std::size_t before = cells.size();
  try {
    std::string_view rest = word;
    for (bool goes_on = is_one_of(word, 0, "0123456789+-.\xE2"); goes_on;) {
      const std::string_view from = rest;
      const double number = take_number(rest, false);
      cells.push_back({Cell::Kind::number, from.substr(0, from.size() - rest.size()), number});
      if (rest.empty()) return;
      goes_on = is_one_of(rest, 0, "+-") && cells.back().text.find('.') != std::string_view::npos;
    }
  } catch (const std::runtime_error&) {
    // It only began like a number.
  }
  cells.resize(before);
  cells.push_back({Cell::Kind::word, word});
}

bool has_decimal_comma(std::string_view word) {
  const std::size_t comma = skip(word, is_one_of(word, 0, "+-") ? 1 : 0, digits);
  return is_one_of(word, comma, ",") && is_one_of(word, comma + 1, digits) &&
         word.find_first_of(".,", comma + 1) == std::string_view::npos;
}

}  // namespace

std::vector<Cell> cells_of(std::string_view line) {
  constexpr std::string_view gaps = " \t\r\f;|";
  std::vector<std::string_view> words;
  for (std::size_t at = skip(line, 0, gaps); at < line.size();) {
    words.push_back(line.substr(at, line.find_first_of(gaps, at) - at));
    at = skip(line, at + words.back().size(), gaps);
  }
  std::vector<Cell> cells;
  for (std::string_view word : words) {
    if (words.size() > 1 && has_decimal_comma(word)) {
      cells.push_back({Cell::Kind::spoilt, word});
      continue;
    }
    if (word.starts_with(',') && !cells.empty()) word.remove_prefix(1);
    while (!word.empty()) {
      const std::size_t comma = std::min(word.find(','), word.size());
      add_cells(word.substr(0, comma), cells);
      word.remove_prefix(std::min(comma + 1, word.size()));
    }
  }
  return cells;
}

void read_numbers(std::string_view text, std::span<double> numbers) {
  std::string_view between = " \t\r\n=:";
  for (double& number : numbers) {
    text.remove_prefix(skip(text, 0, between));
    number = take_number(text, numbers.size() == 1);
    between = " \t\r\n,;";
  }
}

}  // namespace ravine::command
