// Small helpers for the text of messages and tables.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace ravine::host {

/// "1 value", "2 values"
template <class Count>
std::string counted(Count count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

/// Whether a byte of UTF-8 belongs to the character before it.
inline bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

inline std::size_t count_characters(std::string_view text) {
  return text.size() -
         static_cast<std::size_t>(std::count_if(text.begin(), text.end(), continues_character));
}

}  // namespace ravine::host
