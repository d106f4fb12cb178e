// What the program shows while a run goes on: its log, its progress, and its iterations.
#pragma once

#include <ravine/solver.hpp>

namespace ravine::cli {

enum class Detail { progress, iterations, steps };

/// Runs the solver, and follows it on standard error.
Result run_watched(Solver& solver, Detail detail);

}  // namespace ravine::cli
