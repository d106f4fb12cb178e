#pragma once

#include <string>
#include <string_view>

namespace ravine::cli {

/// `text` with `with` in place of each `old`.
inline std::string replaced(std::string text, std::string_view old, std::string_view with) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

}  // namespace ravine::cli
