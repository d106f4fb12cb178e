// The calls of a resumed run that its pipeline no longer asks for, because a method, the pipeline
// or the budget has changed. They were paid for, so they are counted first, and the search goes on
// from the best of them.
#pragma once

#include <deque>
#include <ravine/point.hpp>
#include <vector>

namespace ravine::host {

class Gate;
class RunState;

struct EarlierCall {
  Vector x;  ///< With the fixed variables.
  bool had_gradients = false;
  bool had_hessian = false;
};

/// Passes the run's `earlier_calls` through the user's gate, which the journal answers. If there
/// were any, the best point so far becomes the only candidate.
void count_earlier_calls(RunState& run, Gate& gate, std::vector<Candidate>& candidates);

}  // namespace ravine::host
