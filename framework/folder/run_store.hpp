// All that a run does with run folders: its own, and one that it reuses.
#pragma once

#include <optional>

#include "evaluation/call_log.hpp"
#include "evaluation/model_watch.hpp"
#include "folder/provenance.hpp"
#include "folder/recorder.hpp"
#include "folder/replay.hpp"
#include "folder/replay_check.hpp"
#include "folder/run_folder.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {

class RunStore {
 public:
  /// Makes or reopens the run folder, if the run has one. A resumed run is tried with `search`, to
  /// see whether it still asks for its calls. Throws InputError.
  RunStore(PreparedRun& prepared, RunState& run, SearchFunction search);

  /// Also the listener that the workers tell of their calls. Null if nothing is kept.
  Recorder* recorder() { return recorder_ ? &*recorder_ : nullptr; }
  /// The evaluator of the whole problem, with replay in front of the workers.
  Evaluator& connect(Evaluator& workers);
  /// Closes the journal, and stores the result.
  void finish(Result& result);

 private:
  Journals journals() { return {own_ ? &*own_ : nullptr, reused_ ? &*reused_ : nullptr}; }
  void reopen(Provenance& now);
  void find_earlier_calls(Provenance& now, SearchFunction search);
  void open_reused(const Provenance& now);
  void write_run_file(const Provenance& now) const;

  PreparedRun& prepared_;
  RunState& run_;
  std::optional<RunFolder> folder_;
  std::optional<PastCalls> own_;
  std::optional<PastCalls> reused_;
  std::optional<Recorder> recorder_;
  std::optional<Replay> replay_;
  std::optional<ModelWatch> watch_;
  std::optional<CallLog> log_;
  bool was_torn_ = false;
};

}  // namespace ravine::host
