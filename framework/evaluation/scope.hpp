// The whole run, a stage or a child job: each has a budget, and a best point so far.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ravine/job.hpp>
#include <ravine/point.hpp>
#include <utility>

#include "config/run_file.hpp"

namespace ravine::host {

class Gate;

/// How good a point is. The default is worse than any point.
struct Standing {
  double objective = not_a_number;
  double violation = infinity;
  bool feasible = false;
  // In the user's units. Only of the problem that the result is about.
  double stated_objective = not_a_number;
  double stated_violation = infinity;

  bool exists() const { return violation < infinity; }
  /// Feasible points by objective, then the others by violation.
  bool beats(const Standing& other) const {
    if (feasible != other.feasible) return feasible;
    if (feasible || violation == other.violation) return objective < other.objective;
    return violation < other.violation;
  }
  /// Field by field. A plain copy reads `feasible` and its neighbour as one word, which stalls the
  /// processor when they have just been written apart.
  void become(const Standing& other) {
    objective = other.objective;
    violation = other.violation;
    feasible = other.feasible;
    stated_objective = other.stated_objective;
    stated_violation = other.stated_violation;
  }
};

/// Scopes nest as the calls do: what is evaluated in one is charged to all those around it.
struct Scope {
  Scope* outer = nullptr;
  Gate* gate = nullptr;  ///< Of the problem that it works on.
  std::int64_t limit = unlimited;
  std::int64_t reserve = 0;  ///< Granted beside the limit, but held back for later.
  std::int64_t spent = 0;
  std::int64_t idle = 0;         ///< Points answered at no cost since it last spent anything.
  double deadline = infinity;    ///< On the run's clock.
  std::optional<Ending> stop{};  ///< Set when the host ends it.

  /// A stage in it has put another problem in the place of its own, whose points prove nothing.
  bool is_restated = false;
  bool is_exhausted = false;  ///< It was ended for want of evaluations, and for nothing else yet.

  std::string_view stage{};  ///< The innermost that works on the user's problem.

  Standing best{};
  Vector best_x{};  ///< With the fixed variables.
  Standing seen{};  ///< The best on the problem that the result is about.

  std::int64_t allowance() const {
    std::int64_t left = unlimited;
    for (const Scope* s = this; s != nullptr; s = s->outer) {
      if (s->limit != unlimited) left = std::min(left, s->limit - s->spent);
    }
    return left;
  }

  /// Whether nothing has stopped it, and it can pay for one more value.
  bool may_spend() const {
    for (const Scope* s = this; s != nullptr; s = s->outer) {
      if (s->stop || s->spent >= s->limit) return false;
    }
    return true;
  }

  /// The reason for which the outermost stopped scope around this one, or this one, was ended.
  const Ending* stopped() const {
    const Ending* reason = nullptr;
    for (const Scope* s = this; s != nullptr; s = s->outer) {
      if (s->stop) reason = &*s->stop;
    }
    return reason;
  }

  void end(Status status, std::string message) {
    if (!stop || std::exchange(is_exhausted, false)) stop = Ending{status, std::move(message)};
  }
};

}  // namespace ravine::host
