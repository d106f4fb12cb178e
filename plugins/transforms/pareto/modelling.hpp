// The moves for a costly problem: a few calls by `surrogate`, which is told of all the calls so
// far.
#pragma once

#include <ravine/calls.h>

#include "survey.hpp"

namespace ravine::fronts {

class Modelling {
 public:
  explicit Modelling(const TradeOff& trade_off);
  /// Whether the problem is one that `auto` would give to `surrogate`.
  static bool suits(const Stage& stage);

  void remember(const std::vector<Point>& points);
  /// To an end of the front: each criterion's in turn.
  void extend();
  /// Into a gap: the best in one criterion, with the others held to their values at its middle. As
  /// constraints they each get a model, which is smooth where the largest of them would have a
  /// kink.
  void fill();

 private:
  void search(Folding folding, const Vector& start, std::int64_t rounds);

  const TradeOff& trade_off_;
  Pipeline surrogate_;
  std::vector<Point> calls_;
  Attempts attempts_;
  std::size_t extended_ = 0;
};

}  // namespace ravine::fronts
