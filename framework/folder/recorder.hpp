// Writes a run's journal as the run goes.
#pragma once

#include <ravine/shape.hpp>

#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"
#include "folder/journal.hpp"

namespace ravine::host {

/// As a listener it keeps the model's calls; as an evaluator in front of the whole problem, the
/// evaluations. If it cannot write, it fails the run rather than let costly calls go unrecorded.
class Recorder final : public CallListener, public Evaluator {
 public:
  /// A cheap model computes so many bytes again sooner than the disk stores them.
  static constexpr std::size_t large_answer = std::size_t{1} << 20U;

  /// Throws DatabaseError.
  Recorder(const std::filesystem::path& file, const ravine_problem& model, const Shape& whole,
           RunState& run);

  void call_ended(const ravine_batch& call) override;
  void stand_before(Evaluator& whole) { next_ = &whole; }
  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  /// `is_complete` is false for a run that may have stopped short of an earlier attempt.
  void finish(bool is_complete);

  /// Calls `write(journal)`, unless writing has failed before.
  template <class Write>
  void record(const Write& write) {
    if (has_failed_) return;
    try {
      write(journal_);
    } catch (const DatabaseError& error) {
      give_up(error);
    }
  }

 private:
  class Tap;
  void add_evaluation(const ravine_batch& point);
  void give_up(const DatabaseError& error);

  std::filesystem::path file_;
  Journal journal_;
  Layout model_;
  detail::ShapeArrays whole_;
  RunState& run_;
  Evaluator* next_ = nullptr;
  Vector numbers_;
  std::int64_t evaluations_ = 0;
  double last_call_ = 0;
  double last_commit_ = 0;
  double last_sync_ = 0;
  bool has_failed_ = false;
};

}  // namespace ravine::host
