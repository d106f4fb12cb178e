// The program's two streams: results on standard output, all else on standard error.
#pragma once

#include <ravine/observer.hpp>
#include <string_view>

namespace ravine::cli {

/// Throws std::runtime_error if it cannot be written.
void print(std::string_view text);

/// Lines below this level are dropped. It begins as `info`.
void set_log_level(LogLevel level);
/// Any thread may call these.
void log(LogLevel level, std::string_view text);
void log_error(std::string_view text);

}  // namespace ravine::cli
