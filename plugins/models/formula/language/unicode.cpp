#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr char32_t malformed = 0xFFFD;

constexpr bool within(char32_t c, char32_t first, char32_t last) { return c >= first && c <= last; }

void append(std::string& text, char32_t c) {
  const unsigned following = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  const unsigned lead = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(lead | c >> 6 * following);
  for (unsigned k = following; k-- > 0;) text += static_cast<char>(0x80U | (c >> 6 * k & 0x3FU));
}

template <class Change>
std::string transform(std::string_view text, Change change) {
  std::string result;
  while (!text.empty()) {
    const Character c = first_character(text);
    append(result, change(c.code));
    text.remove_prefix(c.bytes);
  }
  return result;
}

std::string substitute(std::string_view text, std::u32string_view from, std::u32string_view to) {
  return transform(text, [=](char32_t c) {
    const std::size_t at = c < 0x80 ? from.npos : from.find(c);
    return at == from.npos ? c : to[at];
  });
}

}  // namespace

Character first_character(std::string_view text) {
  if (text.empty()) return {};
  const auto byte = [text](std::size_t k) { return static_cast<unsigned char>(text[k]); };
  if (byte(0) < 0x80) return {byte(0), 1};
  const std::size_t bytes = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  if (!within(byte(0), 0xC2, 0xF4) || bytes > text.size()) return {malformed, 1};
  char32_t code = byte(0) & 0x7FU >> bytes;
  for (std::size_t k = 1; k < bytes; ++k) {
    if (!within(byte(k), 0x80, 0xBF)) return {malformed, 1};
    code = code << 6U | (byte(k) & 0x3FU);
  }
  return {code, bytes};
}

bool is_space(char32_t c) {
  return c == ' ' || within(c, '\t', '\r') || c == 0xA0 || within(c, 0x2000, 0x200F) ||
         within(c, 0x2028, 0x202F) || within(c, 0x205F, 0x2060) || c == 0x3000 || c == 0xFEFF;
}

bool is_minus(char32_t c) { return c == '-' || c == U'−' || within(c, U'‐', U'—'); }

bool is_letter(char32_t c) {
  if (c < 0xC0) return within(c | 0x20U, 'a', 'z') || c == '_' || c == U'µ';
  const bool subscript_or_letterlike = within(c, 0x2080, 0x209C) || within(c, 0x2100, 0x214F);
  const bool symbol = c == U'×' || c == U'÷' || within(c, 0x2000, 0x3003) ||
                      within(c, 0xD800, 0xF8FF) || within(c, 0xFE00, 0xFFFF);
  return subscript_or_letterlike || !symbol;
}

std::string_view trim(std::string_view text) {
  for (Character c; c = first_character(text), is_space(c.code);) text.remove_prefix(c.bytes);
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && (static_cast<unsigned char>(text[last]) & 0xC0U) == 0x80) --last;
    const Character c = first_character(text.substr(last));
    if (!is_space(c.code) || last + c.bytes != text.size()) break;
    text.remove_suffix(c.bytes);
  }
  return text;
}

std::string canonical(std::string_view name) {
  return substitute(name, U"\u00B5\u2126\u212A\u212B", U"\u03BC\u03A9K\u00C5");
}

std::string lower_case(std::string_view text) {
  return transform(text, [](char32_t c) -> char32_t {
    if (within(c, U'Ѐ', U'Џ')) return c + 0x50;
    const bool capital = within(c, 'A', 'Z') || (within(c, U'À', U'Þ') && c != U'×') ||
                         within(c, U'Α', U'Ω') || within(c, U'А', U'Я');
    return capital ? c + 0x20 : c;
  });
}

std::string latin_lookalike(std::string_view name) {
  return substitute(name, U"аеорсухіАВЕКМНОРСТХονΑΒΕΖΗΙΚΜΝΟΡΤΥΧ",
                    U"aeopcyxiABEKMHOPCTXovABEZHIKMNOPTYX");
}

std::string quote(std::string_view text) {
  constexpr std::size_t most_characters = 60;
  std::string shown = "`";
  for (std::size_t count = 0; !text.empty() && count < most_characters; ++count) {
    const Character c = first_character(text);
    append(shown, c.code < ' ' ? ' ' : c.code);
    text.remove_prefix(c.bytes);
  }
  return shown + (text.empty() ? "`" : "…`");
}

}  // namespace ravine::formula
