// Where a run's log lines go. The library itself never prints.
#pragma once

#include <ravine/plugin.h>

#include <algorithm>
#include <mutex>
#include <ravine/observer.hpp>
#include <string>
#include <vector>

namespace ravine::host {

/// Any thread may write.
class Messages {
 public:
  explicit Messages(const Observer& observer) : observer_(observer) {}

  /// A warning is passed on once, however often it is given, and kept for the result.
  void log(LogLevel level, const std::string& text) {
    constexpr std::size_t most_warnings = 50;
    const std::lock_guard lock(mutex_);
    if (level == LogLevel::warning) {
      if (warnings_.size() == most_warnings ||
          std::find(warnings_.begin(), warnings_.end(), text) != warnings_.end())
        return;
      warnings_.push_back(text);
    }
    if (!observer_.on_log || escaped_) return;
    try {
      observer_.on_log(level, text);
    } catch (...) {
      escaped_ = std::current_exception();
    }
  }
  void warn(const std::string& text) { log(LogLevel::warning, text); }
  /// With a level of the C interface.
  void log_from_plugin(std::int32_t level, const std::string& text) {
    log(level >= RAVINE_LOG_WARNING ? LogLevel::warning
        : level == RAVINE_LOG_INFO  ? LogLevel::info
                                    : LogLevel::detail,
        text);
  }

  /// Once no other thread writes. Throws what the observer threw, if it did.
  const std::vector<std::string>& finish() const {
    if (escaped_) std::rethrow_exception(escaped_);
    return warnings_;
  }

 private:
  const Observer& observer_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
  std::exception_ptr escaped_;
};

/// A sink of the C interface that keeps the last thing it was told.
class LastWord {
 public:
  LastWord() = default;
  LastWord(const LastWord&) = delete;

  const ravine_sink* sink() const { return &sink_; }
  std::string text() const {
    const std::lock_guard lock(mutex_);
    return text_;
  }

 private:
  static void write(void* self, const char* text) noexcept {
    auto& word = *static_cast<LastWord*>(self);
    const std::lock_guard lock(word.mutex_);
    word.text_ = text != nullptr ? text : "";
  }

  ravine_sink sink_{this, write};
  mutable std::mutex mutex_;
  std::string text_;
};

}  // namespace ravine::host
