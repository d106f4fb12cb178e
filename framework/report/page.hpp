// The HTML page. The host gathers its data as JSON, and the scripts in page/ draw it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <ravine/value.hpp>
#include <span>
#include <string>
#include <string_view>

namespace ravine::host {

// Made at build time by embed.cmake.
extern const std::string_view page_template;
extern const std::string_view schema_template;

/// `text` with `filling` in place of the first `mark`.
std::string filled(std::string_view text, std::string_view mark, std::string_view filling);

/// Throws std::runtime_error if it cannot write.
void write_page(const std::filesystem::path& file, std::string_view json);

/// A list of the numbers rounded to ten digits, which halves their text.
Value brief(std::span<const double> numbers);

/// Whether item `i` of `count` is kept when only `most` can be. The last always is.
inline bool is_among_evenly_spaced(std::size_t i, std::size_t count, std::size_t most) {
  if (count <= most || i + 1 == count) return true;
  return most > 1 && i * (most - 1) % (count - 1) < most - 1;
}

}  // namespace ravine::host
