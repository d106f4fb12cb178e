// A batch system ends a job by signalling each of its processes, one after another. A program that
// is ended so, whether or not it traps the signal, has said nothing about its point.
#pragma once

#include <sys/wait.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <functional>
#include <ravine/errors.hpp>
#include <thread>

#include "shepherd.h"

namespace ravine::command {

/// The longest that such a signal is taken to need from the program to the host.
inline constexpr double signal_delay_seconds = 1;

/// Whether there is a sign of one. A shell passes a signal on as 128 more than its number.
inline bool shows_job_signal(const shepherd_report& report) {
  const int signal =
      WIFSIGNALED(report.status) ? WTERMSIG(report.status) : WEXITSTATUS(report.status) - 128;
  return report.was_signalled != 0 || signal == SIGTERM || signal == SIGINT || signal == SIGHUP;
}

/// Throws Stopped if the run is ending, or begins to within this time.
inline void heed_stop(const std::function<bool()>& stopping, double seconds) {
  constexpr double step = 0.005;
  for (; !stopping(); seconds -= step) {
    if (seconds < step) return;
    std::this_thread::sleep_for(std::chrono::duration<double>(step));
  }
  throw Stopped{};
}

}  // namespace ravine::command
