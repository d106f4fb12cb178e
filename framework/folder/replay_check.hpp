// Finding out, before a resumed run pays for any call, whether it still asks for those that it has.
#pragma once

#include <deque>

#include "evaluation/earlier_calls.hpp"
#include "folder/journal.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {

/// The journals that can answer for the model. Either may be null.
struct Journals {
  /// The first `count` of the run's own calls, but for those that it took from the reused run.
  std::deque<EarlierCall> earlier_calls(const UserProblem& problem, std::size_t count) const;
  /// The points of the reused run.
  std::vector<Vector> reusable(const UserProblem& problem) const;

  PastCalls* own;
  PastCalls* reused;
};

using SearchFunction = Result (*)(PreparedRun&, RunState&, Evaluator&);

/// Runs `search` in silence on the journals alone, with the first `earlier` calls counted
/// beforehand, until it asks for something new. Returns whether it has then passed over some of its
/// own calls.
bool strays_from_journal(PreparedRun& prepared, SearchFunction search, const Journals& journals,
                         std::size_t earlier);

}  // namespace ravine::host
