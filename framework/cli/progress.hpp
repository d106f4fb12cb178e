// How a long run is getting on, on standard error.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <ravine/observer.hpp>
#include <string>
#include <thread>

namespace ravine::cli {

/// Says nothing for the first half second. Then it redraws one line on a terminal, and elsewhere
/// writes a line now and then. It has a thread, so that its clock runs during a long model call.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ~ProgressLine();

  void update(const Progress& progress);
  /// Erases the line, and keeps it away for as long as the lock is held.
  std::unique_lock<std::mutex> make_room();

 private:
  using Clock = std::chrono::steady_clock;
  void keep_showing();
  void show();

  bool is_terminal_;
  bool has_colour_;
  std::mutex& mutex_;
  std::condition_variable wake_;
  Progress progress_;
  std::string stage_;
  Clock::time_point updated_;
  bool is_drawn_ = false;
  bool is_over_ = false;
  std::thread thread_;
};

}  // namespace ravine::cli
