// Notices a model that has died for good, as one does that loses its licence or fills its disk.
//
// No count of failures proves that, because a search may wander far into a region with no values.
// So after each run of failures the model is asked again for a point that it once answered. These
// checks are paid for at places that follow from the order of the answers alone, and so a result
// does not depend on the workers.
#pragma once

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"

namespace ravine::host {

class ModelWatch final : public Evaluator {
 public:
  /// So the checks add at most a twentieth to the cost of a region with no values.
  static constexpr std::int64_t failures_per_check = 20;

  /// `whole` evaluates the user's problem, of this shape.
  ModelWatch(RunState& run, const Shape& shape, Evaluator& whole);
  ModelWatch(const ModelWatch&) = delete;
  ~ModelWatch() override { run_.model_watch = nullptr; }

  /// Sends an outside program's long batches in pieces, and makes the checks between them.
  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  const ravine_problem* direct_model() const override { return whole_.direct_model(); }

  /// The gate has just counted a call that failed, at this price.
  void note_failure(Scope& scope, std::int64_t price);
  /// Makes the checks that are paid for. No call may be under way. Fails the run for a dead model.
  void check();
  /// Makes a check if the last call failed. A stage may have taken that for an end of its search.
  void check_at_end(Scope& scope);

  /// Whether the call that is under way is a check.
  bool is_checking() const { return is_checking_; }
  bool has_died() const { return has_died_; }

 private:
  class Renumbered;
  bool pay_for_check(Scope& scope);
  bool still_answers(const LastWord& why);

  RunState& run_;
  detail::ShapeArrays problem_;
  Layout layout_;
  Evaluator& whole_;
  std::size_t piece_;                 ///< The most points between two chances to check.
  Vector good_;                       ///< A point that had a value.
  std::int64_t failures_ = 0;         ///< In a row, since the last check.
  std::int64_t cost_at_failure_ = 0;  ///< Of the run, after the last of them.
  std::int64_t checks_paid_ = 0;
  bool is_checking_ = false;
  bool has_died_ = false;
};

}  // namespace ravine::host
