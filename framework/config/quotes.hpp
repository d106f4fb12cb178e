// Finds a quote that was not closed. yaml-cpp lets one run on to the end of the file, or to the
// next quote wherever that is, and so takes whole sections for text.
#pragma once

#include <cstddef>
#include <string_view>

namespace ravine::host {

/// Whether the quoted text that begins at `open` has no end, or takes in a key or an item that is
/// indented no more than `indentation`, which YAML forbids.
bool runs_away(std::string_view text, std::size_t open, std::size_t indentation);

/// For text that could not be parsed: the place of the first such quote, or npos.
std::size_t first_runaway_quote(std::string_view text);

}  // namespace ravine::host
