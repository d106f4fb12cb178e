// Reading what people type, the same way in the host and in every plugin, in any locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ravine {

/// The whole of `text` as a number. Takes a leading plus, a typographic minus, `inf`, `nan`, and
/// Fortran's exponents: `1.5D+03`. A number too large or too small for a double is none.
inline std::optional<double> parse_number(std::string_view text) {
  const auto convert = [](std::string_view plain) -> std::optional<double> {
    if (plain.starts_with('+') && !plain.starts_with("+-")) plain.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
    if (error != std::errc() || end != plain.data() + plain.size()) return std::nullopt;
    return value;
  };
  if (const auto value = convert(text)) return value;

  constexpr std::string_view minus = "\xE2\x88\x92";
  std::string plain(text);
  for (auto at = plain.find(minus); at != std::string::npos; at = plain.find(minus, at)) {
    plain.replace(at, minus.size(), 1, '-');
  }
  if (const auto at = plain.find_first_of("dD"); at != std::string::npos) plain[at] = 'e';
  return convert(plain);
}

/// A number for a message, to `digits` significant digits.
inline std::string show(double number, int digits = 6) {
  std::array<char, 40> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size(), number,
                            std::chars_format::general, std::min(digits, 17))
                  .ptr;
  return {text.data(), end};
}

/// The least number of insertions, deletions, changes and swaps that turn `a` into `b`, taking
/// no notice of ASCII case, or of the difference between a hyphen and an underscore.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto fold = [](char c) { return c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c + 32 : c; };
  const auto same = [&](std::size_t i, std::size_t j) { return fold(a[i]) == fold(b[j]); };
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
  for (std::size_t i = 0; i < a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i + 1;
    for (std::size_t j = 0; j < b.size(); ++j) {
      row[j + 1] = std::min({old[j + 1] + 1, row[j] + 1, old[j] + (same(i, j) ? 0 : 1)});
      if (i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j)) {
        row[j + 1] = std::min(row[j + 1], older[j - 1] + 1);
      }
    }
  }
  return row.back();
}

/// "; did you mean `name`?" for the nearest of `names`, or nothing if none is near.
inline std::string did_you_mean(std::string_view word, const std::vector<std::string>& names) {
  constexpr std::size_t longest = 80;  // The distance costs the product of the lengths.
  const std::string* nearest = nullptr;
  std::size_t least = 2 + word.size() / 4;
  for (const std::string& name : names) {
    if (word.size() > longest || name.size() > longest) continue;
    const bool abridged = word.size() >= 3 && name.starts_with(word);
    const std::size_t distance = abridged ? 1 : edit_distance(word, name);
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  return nearest != nullptr ? "; did you mean `" + *nearest + "`?" : "";
}

}  // namespace ravine
