// The little that formulas and tables need to know of Unicode. All text is UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace ravine::formula {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;
};

/// The first character: of no bytes if `text` is empty, and U+FFFD for a malformed byte.
Character first_character(std::string_view text);

constexpr bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }
/// Also the no-break, thin and zero-width spaces.
bool is_space(char32_t c);
/// The hyphen, the minus and the dashes.
bool is_minus(char32_t c);
/// What may begin a name: a letter of any script, or an underscore.
bool is_letter(char32_t c);

std::string_view trim(std::string_view text);
/// Joins what is the same letter under two codes, such as the micro sign and mu.
std::string canonical(std::string_view name);
/// For Latin, Greek and Cyrillic letters.
std::string lower_case(std::string_view text);
/// Turns Greek and Cyrillic letters into the Latin ones that they cannot be told from.
std::string latin_lookalike(std::string_view name);
/// In backquotes, on one line, and cut short if it is long.
std::string quote(std::string_view text);

}  // namespace ravine::formula
