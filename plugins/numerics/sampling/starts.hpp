// The record of a method that searches from many starts.
#pragma once

#include <ravine/stage.hpp>

namespace ravine {

/// An objective as the user wrote it, for a finding.
inline double in_users_sign(const Problem& problem, double objective) {
  return problem.is(RAVINE_MAXIMIZE) ? -objective : objective;
}

/// A row of the finding `starts`: where a search began and ended, and what it found and cost.
inline Value start_row(const Problem& problem, const Vector& from, const Candidate& to,
                       std::int64_t cost) {
  Value row = Value::map({{"from", from},
                          {"to", to.x},
                          {"value", in_users_sign(problem, to.objective)},
                          {"cost", cost}});
  if (problem.constraint_count() > 0) row.set("violation", to.violation);
  return row;
}

}  // namespace ravine
