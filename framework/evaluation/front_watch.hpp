// Shows every answer of the user's problem to a SeenFront.
#pragma once

#include <functional>

#include "evaluation/batch.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/run_state.hpp"
#include "evaluation/seen_front.hpp"

namespace ravine::host {

class FrontWatch final : public Evaluator {
 public:
  /// `next` answers in the units that `units()` gives.
  FrontWatch(const Shape& shape, Evaluator& next, const RunState& run,
             std::function<RowUnits()> units);

  ravine_code evaluate(std::span<const ravine_batch> batches, Receiver& receiver) override;
  /// The rows' tolerances are from now on those that go with `units`.
  void judge_again(const RowUnits& units) { seen_.judge_again(tolerances(units)); }
  const SeenFront& seen() const { return seen_; }

 private:
  class Onlooker;

  void take(const ravine_batch& point);
  Vector tolerances(const RowUnits& units) const;

  detail::ShapeArrays whole_;
  Layout layout_;
  Evaluator& next_;
  const RunState& run_;
  std::function<RowUnits()> units_;
  SeenFront seen_;
};

}  // namespace ravine::host
