// All that a run does with run folders: its own, and one that it reuses.
#pragma once

#include <optional>

#include "evaluation/model_watch.hpp"
#include "folder/provenance.hpp"
#include "folder/recorder.hpp"
#include "folder/replay.hpp"
#include "folder/run_folder.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host {

class RunStore {
 public:
  /// Makes or reopens the run folder, if the run has one. Throws InputError.
  RunStore(PreparedRun& prepared, RunState& run);

  /// Also the listener that the workers tell of their calls. Null if nothing is kept.
  Recorder* recorder() { return recorder_ ? &*recorder_ : nullptr; }
  /// The evaluator of the whole problem, with replay in front of the workers.
  Evaluator& connect(Evaluator& workers);
  /// Closes the journal, and stores the result.
  void finish(Result& result);

 private:
  void reopen(const Provenance& now);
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
};

}  // namespace ravine::host
