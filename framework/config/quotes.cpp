#include "config/quotes.hpp"

namespace ravine::host {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

std::size_t closing_quote(std::string_view text, std::size_t open) {
  const char quote = text[open];
  for (std::size_t at = open + 1; at < text.size(); ++at) {
    const bool escapes = quote == '"' ? text[at] == '\\' : text.substr(at, 2) == "''";
    if (!escapes && text[at] == quote) return at;
    if (escapes) ++at;
  }
  return nowhere;
}

bool is_key_or_item(std::string_view line) {
  return line.starts_with("- ") || line.find(": ") != nowhere || line.ends_with(':');
}

}  // namespace

bool runs_away(std::string_view text, std::size_t open, std::size_t indentation) {
  const std::size_t close = closing_quote(text, open);
  if (close == nowhere) return true;
  const std::string_view quoted = text.substr(open, close - open);
  for (std::size_t end = quoted.find('\n'); end != nowhere;) {
    const std::size_t begin = end + 1;
    end = quoted.find('\n', begin);
    const std::string_view line = quoted.substr(begin, end - begin);
    const std::size_t start = line.find_first_not_of(' ');
    if (start <= indentation && is_key_or_item(line.substr(start))) return true;
  }
  return false;
}

std::size_t first_runaway_quote(std::string_view text) {
  std::size_t indentation = 0;
  char before = '\n';  // The last character that is no space.
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool may_open = std::string_view("\n:-[{,").find(before) != nowhere;
    if (c == '\n') indentation = 0;
    if (c == ' ' && before == '\n') ++indentation;
    if (c == '#' && (before == '\n' || text[at - 1] == ' ')) {
      at = text.find('\n', at) - 1;
      if (at >= text.size()) break;
    } else if ((c == '"' || c == '\'') && may_open) {
      if (runs_away(text, at, indentation)) return at;
      at = closing_quote(text, at);
    }
    if (c != ' ') before = c;
  }
  return nowhere;
}

}  // namespace ravine::host
