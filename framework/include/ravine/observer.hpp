// Following a run while it goes on.
#pragma once

#include <cstdint>
#include <functional>
#include <ravine/point.hpp>
#include <span>
#include <string_view>

#include "ravine/result.hpp"

namespace ravine {

enum class LogLevel { detail, info, warning };

struct Progress {
  std::string_view stage;
  std::int64_t cost = 0;
  std::int64_t budget = 0;  ///< INT64_MAX for no limit.
  double seconds = 0;
  double time_limit = infinity;
  double objective = not_a_number;  ///< At the best point, in the user's sign.
  double violation = not_a_number;
  double bound = not_a_number;  ///< No feasible point is better. NaN while none is known.
};

/// One run of one stage.
struct StagePlace {
  std::string_view name;
  std::size_t depth = 0;     ///< 0 in the outermost pipeline.
  std::uint64_t run = 0;     ///< Numbers the stages' runs from 1, in the order they began.
  std::uint64_t parent = 0;  ///< The run that started this one, or 0.
  bool own_problem = true;   ///< False under a transform or in a line search.
};

/// A row of a stage's iteration table, in the terms of the problem that the stage was given.
struct Iteration {
  StagePlace stage;
  std::int64_t number = 0;  ///< From 1 in each run of the stage.
  std::int64_t cost = 0;    ///< Of the whole run so far.
  std::span<const double> x;
  std::span<const char* const> variable_names;
  double objective = not_a_number;  ///< With the sign turned back, if it is maximised.
  std::span<const char* const> names;
  std::span<const double> values;

  /// The quantity of this name, or NaN.
  double operator[](std::string_view name) const {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (name == names[i]) return values[i];
    }
    return not_a_number;
  }
};

/// Set the functions you want. Their arguments are valid only during the call. They are called on
/// the thread that runs the solver, except `on_log`, which a model may call from a worker.
/// An exception from one of them ends the run, and comes out of Solver::run.
struct Observer {
  /// About ten times a second. Return false to cancel the run.
  std::function<bool(const Progress&)> on_progress{};
  std::function<void(const Iteration&)> on_iteration{};
  std::function<void(const StagePlace&)> on_stage_start{};
  std::function<void(const StagePlace&, const Ending&)> on_stage_end{};
  std::function<void(LogLevel, std::string_view)> on_log{};
};

}  // namespace ravine
