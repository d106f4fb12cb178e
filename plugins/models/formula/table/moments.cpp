#include "table/moments.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <ravine/text.hpp>
#include <string>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t longest_moment = 48;

/// Takes the pieces of a time or a date off the front of a text in lower case.
struct Pieces {
  std::string_view rest;

  std::string_view take_any(std::string_view characters) {
    const std::string_view run = rest.substr(0, rest.find_first_not_of(characters));
    rest.remove_prefix(run.size());
    return run;
  }
  std::string_view digits() { return take_any("0123456789"); }
  bool take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }
};

/// -1 unless it has from `fewest` to `most` digits.
int whole_number(std::string_view digits, std::size_t fewest, std::size_t most) {
  int value = -1;
  if (digits.size() >= fewest && digits.size() <= most) {
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
  }
  return value;
}

std::optional<double> take_clock(Pieces& text) {
  int hours = whole_number(text.digits(), 1, 6);
  if (hours < 0 || !text.take(":")) return {};
  const int minutes = whole_number(text.digits(), 2, 2);
  const bool has_seconds = text.take(":");
  const int seconds = has_seconds ? whole_number(text.digits(), 2, 2) : 0;
  if (minutes < 0 || minutes > 59 || seconds < 0 || seconds > 60) return {};
  double fraction = 0;
  if (text.take(".") || text.take(",")) {
    const std::string_view digits = text.digits();
    if (digits.empty()) return {};
    fraction = parse_number("0." + std::string(digits)).value_or(0);
    if (!has_seconds) return 60.0 * hours + minutes + fraction;
  }
  text.take_any(" ");
  if (const bool morning = text.take("am"); morning || text.take("pm")) {
    if (hours > 12) return {};
    hours = hours % 12 + (morning ? 0 : 12);
  }
  return 3600.0 * hours + 60 * minutes + seconds + fraction;
}

/// The seconds by which the zone is ahead of UTC; 0 if none is written.
std::optional<double> take_zone(Pieces& text) {
  text.take_any(" ");
  if (text.take("z")) return 0;
  if (!text.take("utc")) text.take("gmt");
  const bool ahead = text.take("+");
  if (!ahead && !text.take("-")) return 0;
  std::string digits(text.digits());
  if (text.take(":")) digits += text.digits();
  if (digits.size() == 2) digits += "00";
  const int offset = whole_number(digits, 4, 4);
  if (offset < 0) return {};
  const int minutes = offset / 100 * 60 + offset % 100;
  return (ahead ? 60.0 : -60.0) * minutes;
}

/// From 1; 0 if `word` is no month's English name, nor three or more letters of one.
int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> months{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto is_it = [&](std::string_view m) { return word.size() >= 3 && m.starts_with(word); };
  const auto found = std::find_if(months.begin(), months.end(), is_it);
  return found == months.end() ? 0 : static_cast<int>(found - months.begin()) + 1;
}

std::optional<int> day_number(std::string_view year_digits, int month,
                              std::string_view day_digits) {
  constexpr int first_short_year = 69;  // As in POSIX, `69` is 1969 and `68` is 2068.
  int year = whole_number(year_digits, 2, 4);
  const int day = whole_number(day_digits, 1, 2);
  if (year < 0 || year_digits.size() == 3 || month < 1 || day < 1) return {};
  if (year_digits.size() == 2) year += year < first_short_year ? 2000 : 1900;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return {};
  return static_cast<int>(std::chrono::sys_days(date).time_since_epoch().count());
}

Date take_day(Pieces& text) {
  std::array<std::string_view, 3> parts;
  std::string marks;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (k > 0) marks += text.take_any("-/., ");
    parts[k] = text.digits();
    if (parts[k].empty()) parts[k] = text.take_any("abcdefghijklmnopqrstuvwxyz");
  }
  const auto [first, second, third] = parts;
  const auto certain = [](std::optional<int> day) { return Date{day, day}; };
  if (const int month = month_named(first)) {
    return certain(third.empty() && second.size() == 4 ? day_number(second, month, "1")
                                                       : day_number(third, month, second));
  }
  const bool is_named = month_named(second) > 0;
  const int middle = is_named ? month_named(second) : whole_number(second, 1, 2);
  if (first.size() == 4 && marks == "-" && second.size() == 2 && third.empty()) {
    return certain(day_number(first, middle, "1"));
  }
  if (!is_named && marks != "--" && marks != "//" && marks != "..") return {};
  if (first.size() == 4) return certain(day_number(first, middle, third));
  // Those who write points put the day first. `1.2.34` is more likely a slip than a date.
  if (marks == ".." && third.size() == 2 && first.size() + second.size() < 4) return {};
  if (is_named || marks == "..") return certain(day_number(third, middle, first));
  return {day_number(third, middle, first), day_number(third, whole_number(first, 1, 2), second)};
}

/// Empty if it is too long to be a time or a date. Every kind of space becomes a plain one.
std::string moment_spelling(std::string_view text) {
  std::string plain;
  if (text.size() > longest_moment) return plain;
  for (Character c; c = first_character(text), c.bytes > 0; text.remove_prefix(c.bytes)) {
    plain += is_space(c.code) ? ' ' : text[0];
  }
  return lower_case(plain);
}

}  // namespace

std::optional<double> read_clock(std::string_view text) {
  const std::string plain = moment_spelling(text);
  Pieces pieces{plain};
  const std::optional<double> seconds = take_clock(pieces);
  return pieces.rest.empty() ? seconds : std::nullopt;
}

std::optional<Date> read_date(std::string_view text) {
  const std::string plain = moment_spelling(text);
  Pieces pieces{plain};
  Date date = take_day(pieces);
  if (!date.day_first && !date.month_first) return {};
  if (!pieces.take_any("t, _").empty()) {
    const std::optional<double> clock = take_clock(pieces);
    const std::optional<double> zone = take_zone(pieces);
    if (!clock || !zone) return {};
    date.seconds = *clock - *zone;
  }
  return pieces.rest.empty() ? std::optional(date) : std::nullopt;
}

}  // namespace ravine::formula
