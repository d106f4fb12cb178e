#include "config/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <string_view>
#include <system_error>
#include <vector>

namespace ravine::host {
namespace {

using namespace std::string_view_literals;

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool is_utf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (const char* at = text.begin(); (at = std::find_if(at, text.end(), is_high)) != text.end();) {
    const utf::code_point point = utf::utf_traits<char>::decode(at, text.end());
    if (point == utf::illegal || point == utf::incomplete) return false;
  }
  return true;
}

/// Cyrillic words are runs of high bytes; Western accents stand alone among ASCII letters.
const char* guess_code_page(std::string_view text) {
  std::size_t alone = 0;
  std::size_t in_runs = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_high(text[i])) continue;
    const bool in_run =
        (i > 0 && is_high(text[i - 1])) || (i + 1 < text.size() && is_high(text[i + 1]));
    ++(in_run ? in_runs : alone);
  }
  return in_runs > alone ? "WINDOWS-1251" : "WINDOWS-1252";
}

/// Null unless it is UTF-16 or UTF-32.
const char* wide_encoding(std::string_view text) {
  if (text.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (text.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (text.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (text.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, UTF-16 shows by the zero byte in each ASCII character.
  std::array<std::size_t, 2> zeros{};
  const std::size_t sample = std::min<std::size_t>(text.size(), 1024);
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += text[i] == 0 ? 1 : 0;
  if (zeros[1] > sample / 8 && zeros[0] == 0) return "UTF-16LE";
  if (zeros[0] > sample / 8 && zeros[1] == 0) return "UTF-16BE";
  return nullptr;
}

std::string convert(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::runtime_error(fmt::format(
        "unknown encoding `{}`; try utf-8, utf-16, windows-1251 or windows-1252", encoding));
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left > 0) {
    throw std::runtime_error(fmt::format("line {} is not valid {}; save the file as UTF-8",
                                         1 + std::count(text.begin(), text.end(), '\n'), encoding));
  }
  return text;
}

/// A file in UTF-8 may have a few lines, often comments, that an older editor wrote.
std::string from_code_page(std::string_view bytes, Guess& guess) {
  std::vector<std::string_view> lines;
  std::string legacy;
  std::ptrdiff_t modern = 0;
  for (std::size_t from = 0; from < bytes.size(); from += lines.back().size()) {
    const std::string_view line = lines.emplace_back(
        bytes.substr(from, std::min(bytes.find('\n', from), bytes.size()) + 1 - from));
    if (is_utf8(line)) {
      modern += std::count_if(line.begin(), line.end(), is_high);
      continue;
    }
    legacy += line;
    if (guess.line == 0 && !is_utf8(line.substr(0, line.find('#')))) guess.line = lines.size();
  }
  guess.code_page = guess_code_page(legacy);
  // Two letters of a code page can pass for one character of UTF-8 by chance.
  if (modern <= 2) return convert(std::string(bytes), guess.code_page);
  std::string text;
  for (const std::string_view line : lines)
    text += is_utf8(line) ? std::string(line) : convert(std::string(line), guess.code_page);
  return text;
}

/// Instruments pad the fields of a title with zero bytes. Those at the edge of a word are dropped,
/// and those within one are marked, so that two numbers never become one.
std::string without_padding(std::string_view text) {
  const auto is_control = [](char c) {
    return c > 0 && c < ' ' && "\t\n\f\r"sv.find(c) == std::string_view::npos;
  };
  const auto is_edge = [](char c) { return " \t\r\n,;|\""sv.find(c) != std::string_view::npos; };
  if (std::any_of(text.begin(), text.end(), is_control) ||
      text.find_first_of("\r\n") == text.npos) {
    throw std::runtime_error("it is not a text file");
  }
  std::string plain;
  for (std::size_t zero = 0; (zero = text.find('\0')) != text.npos;) {
    plain += text.substr(0, zero);
    text.remove_prefix(std::min(text.find_first_not_of('\0', zero), text.size()));
    if (!plain.empty() && !text.empty() && !is_edge(plain.back()) && !is_edge(text[0]))
      plain += "\uFFFD";
  }
  return plain += text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw std::runtime_error("it is a folder");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error(std::generic_category().message(errno));
  const auto refuse_above_limit = [&](std::uintmax_t size) {
    if (size <= most_bytes) return;
    throw std::runtime_error(
        fmt::format("it is larger than the limit of {} MB", most_bytes >> 20U));
  };
  std::string bytes;
  if (const auto size = std::filesystem::file_size(path, error); !error) {
    refuse_above_limit(size);
    bytes.reserve(size);
  }
  // A pipe has no size to ask for.
  for (std::array<char, 16384> block{}; file;) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    refuse_above_limit(bytes.size());
  }
  if (file.bad()) throw std::runtime_error("reading it failed");
  return bytes;
}

std::string decode_text(std::string bytes, const char* encoding, Guess* guess) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw std::runtime_error(
        "it is a workbook or an archive, not text; save a table as CSV, or as .xlsx with no "
        "password");
  }
  if (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  if (encoding == nullptr) encoding = wide_encoding(bytes);
  if (Guess unheeded; encoding == nullptr && !is_utf8(bytes))
    bytes = from_code_page(bytes, guess != nullptr ? *guess : unheeded);
  std::string text = encoding != nullptr ? convert(std::move(bytes), encoding) : std::move(bytes);
  if (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of old editors.
  if (text.find('\0') != std::string::npos) text = without_padding(text);
  unify_line_ends(text);
  return text;
}

}  // namespace ravine::host
