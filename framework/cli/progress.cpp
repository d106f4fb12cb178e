#include "cli/progress.hpp"

#include <fmt/format.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "cli/console.hpp"

namespace ravine::cli {
namespace {

using namespace std::chrono_literals;

constexpr const char* erase_line = "\r\033[K";

/// Taken for each fork, so that a worker process never begins with it held by a thread it lacks.
std::mutex& screen_mutex() {
  static std::mutex mutex;
  const auto unlock = [] { mutex.unlock(); };
  [[maybe_unused]] static const int once = pthread_atfork([] { mutex.lock(); }, unlock, unlock);
  return mutex;
}

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 100U;
}

std::string duration_text(double seconds) {
  constexpr double minute = 60;
  constexpr double hour = 60 * minute;
  constexpr double day = 24 * hour;
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 2 * minute) return fmt::format("{:.0f} s", seconds);
  if (seconds < 2 * hour) return fmt::format("{:.0f} min", seconds / minute);
  return seconds < 2 * day ? fmt::format("{:.1f} h", seconds / hour)
                           : fmt::format("{:.0f} days", seconds / day);
}

/// The time left is until a limit ends the run, at the pace so far. It may well converge sooner.
std::string figures(const Progress& p, double since_update) {
  std::string text =
      std::isnan(p.objective) ? "no value yet" : fmt::format("best {:.7g}", p.objective);
  if (!std::isnan(p.bound)) text += fmt::format(", bound {:.7g}", p.bound);
  if (p.violation > 0) text += fmt::format(", violation {:.2g}", p.violation);
  text += fmt::format(", cost {}", p.cost);
  double left = p.time_limit - p.seconds;
  if (p.budget != INT64_MAX) {
    text += fmt::format("/{}", p.budget);
    if (p.cost > 0)
      left = std::min(
          left, p.seconds * static_cast<double>(p.budget - p.cost) / static_cast<double>(p.cost));
  }
  text += ", " + duration_text(p.seconds + since_update);
  if (std::isfinite(left))
    text += fmt::format(", up to {} left", duration_text(std::max(left - since_update, 0.0)));
  return text;
}

}  // namespace

ProgressLine::ProgressLine()
    : is_terminal_(isatty(STDERR_FILENO) != 0 && variable("TERM") != "dumb"),
      has_colour_(variable("NO_COLOR").empty()),
      mutex_(screen_mutex()) {}

ProgressLine::~ProgressLine() {
  {
    const auto room = make_room();
    is_over_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void ProgressLine::update(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  progress_ = progress;
  stage_ = progress.stage;
  updated_ = Clock::now();
  if (!thread_.joinable()) thread_ = std::thread([this] { keep_showing(); });
}

std::unique_lock<std::mutex> ProgressLine::make_room() {
  std::unique_lock lock(mutex_);
  if (std::exchange(is_drawn_, false)) std::fputs(erase_line, stderr);
  return lock;
}

void ProgressLine::keep_showing() {
  std::unique_lock lock(mutex_);
  std::chrono::milliseconds pause = 500ms;
  while (!wake_.wait_for(lock, pause, [this] { return is_over_; })) {
    show();
    pause = is_terminal_ ? 100ms : std::min<std::chrono::milliseconds>(4 * pause, 60s);
  }
}

void ProgressLine::show() {
  const std::string text =
      figures(progress_, std::chrono::duration<double>(Clock::now() - updated_).count());
  std::string line = fmt::format("{}: {}", stage_, text);
  if (!is_terminal_) return log(LogLevel::info, line);
  line.resize(std::min(line.size(), terminal_width() - 1));  // A line that wraps cannot be erased.
  if (has_colour_)
    line.insert(std::min(stage_.size(), line.size()), "\033[0m").insert(0, "\033[36m");
  std::fputs((erase_line + line).c_str(), stderr);
  is_drawn_ = true;
}

}  // namespace ravine::cli
