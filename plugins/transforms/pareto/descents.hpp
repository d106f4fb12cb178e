// The moves that run another stage on a fold of the criteria.
#pragma once

#include "survey.hpp"

namespace ravine::fronts {

class Descents {
 public:
  explicit Descents(const TradeOff& trade_off);

  /// What a step of the local method costs.
  std::int64_t step_cost() const { return step_cost_; }

  /// To the middle of the front.
  void centre();
  /// To an end of the front: each criterion's in turn.
  void extend();
  /// The same from another start, since an end may lie in a basin of its own.
  void extend_afresh();
  /// Straight on to the front, from the middle of a gap.
  void deepen();
  /// From a design with a few variables changed, to the front that belongs to that basin.
  void hop();
  /// The same from anywhere in the box.
  void restart();
  /// Over the whole range of a variable, for the lowest of many dips; and on to the next variable
  /// for as long as that pays.
  void scan();

 private:
  std::int64_t affordable(std::int64_t cost) const;
  Fold next_end();
  void minimize(const Fold& fold, const Point& start);
  void follow(Job& job, const Fold& fold, const Point& start) const;
  void descend(const FrontScale& scale, View reference, const Point& start);
  /// With no `reference`, it seeks the same gain in every criterion.
  void descend_from(const Vector& site, const FrontScale& scale, View reference);

  const TradeOff& trade_off_;
  Random& random_;
  std::int64_t step_cost_;
  Pipeline local_ = nullptr;
  Attempts attempts_;
  std::size_t extended_ = 0;
  std::size_t scanned_ = 0;
};

}  // namespace ravine::fronts
