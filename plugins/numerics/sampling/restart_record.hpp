// The runs of a population method that restarts itself: the best so far, and when to give up.
#pragma once

#include <optional>
#include <ravine/stage.hpp>

#include "numerics/sampling/generation.hpp"

namespace ravine {

/// Reads the stage's options `restarts` and `patience`, and publishes `restarts`.
class RestartRecord {
 public:
  explicit RestartRecord(const Stage& stage);

  /// Takes a run's outcome. If it `counts` and was no better, it uses up patience.
  /// Returns the stage's ending, if there is to be no other run.
  std::optional<Ending> close_run(const Outcome& outcome, bool counts = true);

  /// Of the best run. Failed while there is none.
  Fitness fitness() const;
  Vector best_or(const Vector& other) const { return best_.x.empty() ? other : best_.x; }

 private:
  const Stage& stage_;
  Candidate best_;
  Ending ending_ = stalled("no point that was tried has a value");
  std::size_t restarts_ = 0;
  std::size_t fruitless_ = 0;
};

}  // namespace ravine
