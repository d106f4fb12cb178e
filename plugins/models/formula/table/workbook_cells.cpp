#include "table/workbook_cells.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "table/moments.hpp"

namespace ravine::formula {
namespace {

/// One long text may be shared by a million cells, and none so long is a heading or a number.
constexpr std::size_t longest_cell = 256;
/// Excel keeps a time to the millisecond. What lies below is the rounding of its fraction of a day.
constexpr std::int64_t ticks_in_second = 1000;
constexpr std::int64_t ticks_in_day = static_cast<std::int64_t>(seconds_in_day) * ticks_in_second;
constexpr double last_excel_day = 2'958'465;  // 9999-12-31

std::string padded(std::int64_t number, std::size_t width) {
  const std::string digits = std::to_string(number);
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

std::string clock_text(std::int64_t ticks) {
  const std::int64_t seconds = ticks / ticks_in_second;
  return padded(seconds / 3600, 2) + ':' + padded(seconds / 60 % 60, 2) + ':' +
         padded(seconds % 60, 2) + '.' + padded(ticks % ticks_in_second, 3);
}

std::string date_text(std::int64_t ticks, bool from_1904) {
  using namespace std::chrono;
  const sys_days origin = from_1904 ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
  const year_month_day date(origin + days(ticks / ticks_in_day));
  return padded(static_cast<int>(date.year()), 4) + '-' +
         padded(static_cast<unsigned>(date.month()), 2) + '-' +
         padded(static_cast<unsigned>(date.day()), 2) + ' ' + clock_text(ticks % ticks_in_day);
}

/// The same number exactly, with its point moved into the exponent.
std::string without_point(std::string_view value) {
  const std::size_t point = value.find('.');
  if (point == value.npos) return std::string(value);
  const std::size_t end = std::min(value.find_first_of("eEdD"), value.size());
  const double exponent = end < value.size() ? parse_number(value.substr(end + 1)).value_or(0) : 0;
  const std::string_view fraction = value.substr(point + 1, end - point - 1);
  return std::string(value.substr(0, point)).append(fraction) + 'e' +
         show(exponent - static_cast<double>(fraction.size()), 17);
}

}  // namespace

Shown shown_by(std::string_view format) {
  std::string codes;
  for (std::size_t k = 0; k < format.size(); ++k) {
    const char c = format[k];
    if (c == '\\' || c == '_' || c == '*') {
      ++k;  // The next character is shown, or pads the cell.
    } else if (c == '"' || c == '[') {
      const std::size_t end = std::min(format.find(c == '"' ? c : ']', k + 1), format.size());
      const std::string_view inside = format.substr(k + 1, end - k - 1);
      const bool is_elapsed = c == '[' && inside.find_first_not_of("hHmMsS") == inside.npos;
      if (is_elapsed) return Shown::clock;
      k = end;
    } else {
      codes += c;
    }
  }
  const auto has = [&](const char* letters) { return codes.find_first_of(letters) != codes.npos; };
  if (has("yYdD")) return Shown::date;
  if (has("hHsS")) return Shown::clock;
  return has("mM") ? Shown::date : Shown::number;
}

Shown shown_by_built_in(int format) {
  const auto within = [format](int first, int last) { return format >= first && format <= last; };
  if (within(18, 21) || within(32, 33) || within(45, 47)) return Shown::clock;
  return within(14, 22) || within(27, 36) || within(50, 58) ? Shown::date : Shown::number;
}

std::string text_cell(std::string_view text) {
  std::string field;
  for (Character c; c = first_character(text), c.bytes > 0; text.remove_prefix(c.bytes)) {
    if (field.size() >= longest_cell) {
      field += "…";
      break;
    }
    field += c.code < ' ' ? " " : c.code == '"' ? "\"\"" : text.substr(0, c.bytes);
  }
  return field.find('"') == field.npos ? field : '"' + field + '"';
}

std::string number_cell(std::string_view value, Shown shown, bool from_1904) {
  value = trim(value);
  const std::optional<double> number = parse_number(value);
  if (!number) return text_cell(value);
  if (shown == Shown::number || !(std::abs(*number) <= last_excel_day)) return without_point(value);
  const std::int64_t ticks = std::llround(*number * static_cast<double>(ticks_in_day));
  if (ticks < 0) return without_point(value);
  return shown == Shown::clock ? clock_text(ticks) : date_text(ticks, from_1904);
}

}  // namespace ravine::formula
