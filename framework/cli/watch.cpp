#include "cli/watch.hpp"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "cli/console.hpp"
#include "cli/iteration_tables.hpp"
#include "cli/progress.hpp"

namespace ravine::cli {
namespace {

constexpr char control_c = 3;
constexpr char control_d = 4;

/// One key of a terminal, or one byte of a pipe. At the end of input, or on a signal, Ctrl-D.
char read_key() {
  termios before{};
  const bool is_terminal = tcgetattr(STDIN_FILENO, &before) == 0;
  if (is_terminal) {
    termios raw = before;
    // With Ctrl-C and Ctrl-Z read as keys, the terminal is always put back as it was.
    raw.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO | ISIG);
    raw.c_cc[VMIN] = 1;
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  }
  pollfd input{STDIN_FILENO, POLLIN, 0};
  char key = 0;
  if (poll(&input, 1, -1) != 1 || read(STDIN_FILENO, &key, 1) != 1) key = control_d;
  if (is_terminal) tcsetattr(STDIN_FILENO, TCSANOW, &before);
  return key;
}

}  // namespace

Result run_watched(Solver& solver, Detail detail) {
  ProgressLine progress;
  IterationTables tables;
  bool is_stepping = detail == Detail::steps;
  const auto say = [&](LogLevel level, std::string_view text) {
    const auto room = progress.make_room();
    if (!text.empty()) log(level, text);
  };

  Observer observer{.on_log = say};
  if (!is_stepping) {
    observer.on_progress = [&](const Progress& now) {
      progress.update(now);
      return true;
    };
  }
  if (detail != Detail::progress) {
    observer.on_stage_start = [&](const StagePlace& place) {
      say(LogLevel::info, tables.begin(place));
    };
    observer.on_stage_end = [&](const StagePlace& place, const Ending& ending) {
      say(LogLevel::info, tables.end(place, ending));
    };
    observer.on_iteration = [&](const Iteration& iteration) {
      say(LogLevel::info, tables.row(iteration));
      if (!is_stepping) return;
      const char key = read_key();
      const bool quits = key == 'q' || key == control_c;
      if (quits) solver.cancel();
      is_stepping = !quits && key != 'c' && key != control_d;
    };
  }
  if (is_stepping) say(LogLevel::info, "Press a key for each iteration; c runs on, and q stops.");
  return solver.observe(std::move(observer)).run();
}

}  // namespace ravine::cli
