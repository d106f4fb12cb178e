#include "table/cells.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/text.hpp>
#include <string>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Kind = Cell::Kind;

bool is_missing(std::string_view text) {
  const std::string word = lower_case(text);
  for (const char* known : {"", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"}) {
    if (word == known) return true;
  }
  return false;
}

/// Whether `text` is one to three digits and then groups of three, with `mark` before each group.
bool is_grouped(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0') return false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool at_mark = (text.size() - k) % 4 == 0;
    if (at_mark ? text[k] != mark : text[k] < '0' || text[k] > '9') return false;
  }
  return true;
}

/// With a plain minus, and a space for each space or apostrophe.
std::string plain_spelling(std::string_view text) {
  std::string plain;
  for (Character c; c = first_character(text), c.bytes > 0; text.remove_prefix(c.bytes)) {
    const bool gap = is_space(c.code) || c.code == '\'' || c.code == U'’';
    plain += gap ? ' ' : is_minus(c.code) ? '-' : c.code < 0x80 ? text[0] : '?';
  }
  return plain;
}

/// Reads `text` with the given decimal mark. Thousands may be grouped by spaces or the other mark.
std::optional<Cell> read_with(std::string text, Mark decimal) {
  const char mark = static_cast<char>(decimal);
  const char other = decimal == Mark::point ? ',' : '.';
  const std::size_t fraction = text.find(mark);
  const std::string_view whole = std::string_view(text).substr(0, fraction);
  const bool grouped = is_grouped(whole, other);
  if (grouped || is_grouped(whole, ' ')) {
    const auto end = text.begin() + static_cast<std::ptrdiff_t>(whole.size());
    text.erase(std::remove(text.begin(), end, grouped ? other : ' '), end);
  }
  if (text.find(other) != text.npos) return std::nullopt;
  std::replace(text.begin(), text.end(), mark, '.');
  const auto value = parse_number(text);
  if (!value || !std::isfinite(*value)) return std::nullopt;
  return Cell{Kind::number, *value, grouped || fraction != text.npos ? decimal : Mark::none,
              grouped};
}

/// The usual cell, read without a copy.
std::optional<Cell> read_plain(std::string_view text, Mark decimal) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  if (text.find('.') == text.npos) return Cell{Kind::number, value};
  if (decimal == Mark::comma) return {};
  const bool doubtful = decimal == Mark::none && is_grouped(text, '.');
  return Cell{doubtful ? Kind::doubtful : Kind::number, value, Mark::point};
}

Cell read_number(std::string_view text, Mark decimal) {
  const std::string plain = plain_spelling(text);
  const auto with_point = decimal != Mark::comma ? read_with(plain, Mark::point) : std::nullopt;
  const auto with_comma = decimal != Mark::point ? read_with(plain, Mark::comma) : std::nullopt;
  if (with_point && with_comma && with_point->mark != Mark::none) {
    Cell cell = with_point->grouped ? *with_comma : *with_point;
    cell.kind = Kind::doubtful;
    return cell;
  }
  if (with_point) return *with_point;
  if (with_comma) return *with_comma;
  return {};
}

}  // namespace

Cell read_cell(std::string_view text, Mark decimal) {
  if (const auto cell = read_plain(text, decimal)) return *cell;
  if (text.find_first_of("0123456789") == text.npos) {
    return {is_missing(text) ? Kind::missing : Kind::text};
  }
  if (text.ends_with('%')) {
    Cell cell = read_number(trim(text.substr(0, text.size() - 1)), decimal);
    cell.value /= 100;
    cell.form = Cell::Form::percentage;
    return cell;
  }
  if (const Cell cell = read_number(text, decimal); cell.is_number()) return cell;
  if (const auto seconds = read_clock(text)) {
    return {.kind = Kind::number, .value = *seconds, .form = Cell::Form::clock};
  }
  if (const auto date = read_date(text)) {
    return {.kind = Kind::number, .form = Cell::Form::date, .date = *date};
  }
  return {};
}

}  // namespace ravine::formula
