// What a run found.
#pragma once

#include <cstdint>
#include <ravine/job.hpp>
#include <ravine/point.hpp>
#include <ravine/shape.hpp>
#include <ravine/value.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "ravine/export.hpp"

namespace ravine {

/// Model calls, by what they asked for.
struct Evaluations {
  std::int64_t values = 0;
  std::int64_t gradients = 0;
  std::int64_t hessians = 0;
  std::int64_t failed = 0;
  std::int64_t cached = 0;   ///< Answered without a call, at no cost.
  std::int64_t refused = 0;  ///< Outside the bounds, or not finite: never sent to the model.
  std::int64_t reused = 0;   ///< Calls that another run's journal answered.

  std::int64_t cost() const { return values + gradients + hessians; }
};

/// A new best feasible point.
struct Improvement {
  std::int64_t cost = 0;
  double objective = 0;
};

struct ConstraintResult {
  std::string name;
  bool equality = false;
  double margin = not_a_number;  ///< How much room is left; negative where it is broken.
  double tolerance = 1e-6;       ///< The largest excess that counts as meeting it.
};

/// One place in the pipeline. A child that ran many times has one entry, which sums its runs.
struct StageResult {
  std::string name;
  Status status = Status::converged;  ///< Of its last run, as is the message.
  std::string message;
  /// The user's objective at the best point that the stage saw, even under a transform.
  double objective = not_a_number;
  double violation = not_a_number;
  std::int64_t cost = 0;
  std::int64_t runs = 0;
  std::int64_t iterations = 0;  ///< Counted only while an observer wants them.
  Value findings;               ///< A map of what the stage published.
  std::vector<StageResult> stages;
  bool feasible = false;  ///< Of that best point.
};

struct RAVINE_API Result {
  std::string name;  ///< The problem's.
  Status status = Status::failed;
  std::string message;
  double objective = not_a_number;  ///< In the user's sign.
  bool maximize = false;
  bool feasible = false;
  double tolerance = 1e-6;  ///< The largest violation that counts as feasible.
  double violation = not_a_number;

  Vector x;
  std::vector<Variable> variables;  ///< One for each entry of x.
  std::vector<ConstraintResult> constraints;
  Value outputs;   ///< A map of the model's named outputs and the criteria, at x.
  Value findings;  ///< A map of what the final check found: multipliers, standard errors.

  Evaluations evaluations;
  std::vector<Improvement> history;
  std::vector<StageResult> stages;
  std::vector<std::string> warnings;
  std::uint64_t seed = 1;
  double seconds = 0;
  std::string folder;  ///< Where the run is kept, if it is.
  /// False on the ranks of an MPI job that only evaluated: theirs is empty.
  bool is_steering = true;

  bool proved = false;  ///< No better point exists anywhere.
  /// No feasible point has a better objective than this. NaN where no such limit was shown.
  double bound = not_a_number;
  std::vector<Improvement> bound_history;  ///< How the bound closed in.

  /// A variable's value, by a name such as "r" or "x[2]". Throws std::out_of_range.
  double operator[](std::string_view variable) const;
  /// For each constraint, what the objective gains if it is relaxed by 1: 0 for one that has room,
  /// and NaN where the final check did not find out.
  Vector multipliers() const;
  /// Of a fit, for each variable. NaN for one that is fixed or undetermined.
  Vector standard_errors() const;
  /// The best trade-offs among several criteria, each a map of `x`, `criteria` and `margins`.
  const std::vector<Value>& front() const;
};

RAVINE_API std::string_view to_string(Status status);
/// 0 for a usable answer, 1 for none, 130 after an interruption.
RAVINE_API int exit_code(Status status);
RAVINE_API std::string to_json(const Result& result);
RAVINE_API std::string to_json(const Value& value);
RAVINE_API std::string to_text(const Result& result);
/// The part of `to_text` that shows the point: objective, variables, constraints and outputs.
RAVINE_API std::string point_text(const Result& result);

}  // namespace ravine
