// Every call of a costly problem, kept for the stages that can learn from them all.
#pragma once

#include <ravine/calls.h>

#include <ravine/shape.hpp>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"

namespace ravine::host {

class Gate;

/// It stands before the evaluator of the user's whole problem, and so sees the user's own units.
class CallLog final : public Evaluator {
 public:
  /// `whole` can answer the points `reusable` from another run's journal. They are fetched, at no
  /// cost, when a stage first asks for the calls.
  CallLog(RunState& run, const Shape& shape, Evaluator& whole, std::vector<Vector> reusable);
  CallLog(const CallLog&) = delete;
  ~CallLog() override { run_.calls = nullptr; }

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;

  /// Writes the calls as the stages behind `gate` would see them, without the outputs.
  void copy_for(const Gate& gate, OwnedBatch& calls);
  /// Says what the user may want to know once the run has ended.
  void advise();

 private:
  class Tap;
  bool is_allowed(const Vector& x) const;
  void fetch_reusable();
  void advise_on_workers();
  void advise_on_near_miss() const;

  RunState& run_;
  detail::ShapeArrays problem_;
  Layout layout_;
  Evaluator& whole_;
  std::vector<Vector> reusable_;
  std::vector<Point> calls_;
  std::size_t rounds_ = 0;  ///< In each, every worker could have made one call.
  std::size_t asked_ = 0;
  bool has_advised_on_workers_ = false;
};

/// The extension of calls.h, for one run of a stage.
class CallsExtension {
 public:
  /// `users_gate` is null if the stage works on another problem than the user's.
  CallsExtension(RunState& run, const Gate* users_gate);
  CallsExtension(const CallsExtension&) = delete;

  /// Null unless this is the extension that is named.
  const void* find(const char* name, std::uint32_t revision) const;

 private:
  static const ravine_batch* earlier(const ravine_calls* calls) noexcept;

  RunState& run_;
  const Gate* users_gate_;
  ravine_calls raw_;
  OwnedBatch calls_;
};

}  // namespace ravine::host
