// Reading a text file, however it was saved.
#pragma once

#include <filesystem>
#include <string>

namespace ravine::host {

/// The file's bytes. Throws std::runtime_error, with a message for the user.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// How a file that is not Unicode was read.
struct Guess {
  const char* code_page = nullptr;
  std::size_t line = 0;  ///< The first where that matters outside a comment; 0 if there is none.
};

/// As UTF-8, with no byte-order mark and with "\n" line ends. With no `encoding`, it tells UTF-8,
/// UTF-16, UTF-32, Windows-1251 and Windows-1252 apart. Throws std::runtime_error.
std::string decode_text(std::string bytes, const char* encoding = nullptr, Guess* guess = nullptr);

}  // namespace ravine::host
