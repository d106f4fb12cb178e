// Ctrl-C.
#pragma once

#include <ravine/solver.hpp>

namespace ravine::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP cancel the solver. A second signal, more than a
/// second later, ends the program, in case a plugin no longer listens.
class CancelOnSignal {
 public:
  explicit CancelOnSignal(Solver& solver);
  CancelOnSignal(const CancelOnSignal&) = delete;
  ~CancelOnSignal();
};

}  // namespace ravine::cli
