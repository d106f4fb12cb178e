#include "cli/console.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <algorithm>
#include <cstdio>

namespace ravine::cli {
namespace {

/// Not in spdlog's registry, whose default logger writes to standard output.
spdlog::logger& logger() {
  static spdlog::logger own = [] {
    spdlog::logger made("ravine", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made.set_pattern("%v");
    return made;
  }();
  return own;
}

spdlog::level::level_enum level_of(LogLevel level) {
  return level == LogLevel::warning ? spdlog::level::warn
         : level == LogLevel::info  ? spdlog::level::info
                                    : spdlog::level::debug;
}

/// Messages quote the user's files, which must not steer the terminal.
void write(spdlog::level::level_enum level, std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\n'; }, ' ');
  logger().log(level, spdlog::string_view_t(text));
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
}

void set_log_level(LogLevel level) { logger().set_level(level_of(level)); }

void log(LogLevel level, std::string_view text) {
  write(level_of(level), (level == LogLevel::warning ? "warning: " : "") + std::string(text));
}

void log_error(std::string_view text) { write(spdlog::level::err, std::string(text)); }

}  // namespace ravine::cli
