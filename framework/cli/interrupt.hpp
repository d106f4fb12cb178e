// Ctrl-C.
#pragma once

#include <functional>

namespace ravine::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP cancel the solver. A second signal, more than a
/// second later, ends the program, in case a plugin no longer listens.
class CancelOnSignal {
 public:
  template <class Solver>
  explicit CancelOnSignal(Solver& solver) : cancel_([&solver] { solver.cancel(); }) {
    listen();
  }
  CancelOnSignal(const CancelOnSignal&) = delete;
  ~CancelOnSignal();

 private:
  void listen();
  std::function<void()> cancel_;
};

}  // namespace ravine::cli
