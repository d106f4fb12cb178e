// One run, with a watched between the host and the model.
#pragma once

#include <cstdint>
#include <functional>
#include <ravine/result.hpp>
#include <string>

#include "contract/subject.hpp"

namespace ravine::host::contract {

struct Trial {
  std::string text;         ///< A run file.
  std::int64_t budget = 0;  ///< In place of the run file's, if it is not 0.
  bool may_fail = false;
  std::function<void()> in_model{};  ///< Called from within each call of the model.
};

struct Record {
  std::string text;
  Result result;
  // What the watched saw, or asked the model for itself. A value is the objective, or the first
  // of the criteria; NaN where the point fails.
  double value_at_start = not_a_number;
  double value_at_answer = not_a_number;
  double lowest_value = infinity;

  /// Throws Breach, with how the run ended and its run file.
  [[noreturn]] void breach(const std::string& what) const;
};

/// Throws Breach if the run fails, or breaks what holds for every run: the bounds, the integers
/// and the budget. Throws InputError if the run file is refused.
Record run_trial(const Subject& subject, const Trial& trial);

}  // namespace ravine::host::contract
