// The moves that make a batch of new points from known ones, at one call each.
#pragma once

#include "numerics/fronts/population.hpp"
#include "numerics/fronts/repair.hpp"
#include "numerics/fronts/variation.hpp"
#include "survey.hpp"

namespace ravine::fronts {

class Breeding {
 public:
  Breeding(const TradeOff& trade_off, const Population& population)
      : trade_off_(trade_off),
        cube_(trade_off.cube),
        population_(population),
        random_(trade_off.stage.random()),
        repair_(trade_off) {}

  /// All over the box.
  void sample(std::size_t count);
  /// Between neighbours on the front, where the gaps are widest. Where the best designs form a
  /// smooth curve or sheet, each such point is one of them, or very nearly.
  void interpolate(std::size_t count);
  /// Onwards from a design's neighbour, which lengthens a piece of the front.
  void extrapolate(std::size_t count);
  /// One or two variables of a design, by a short distance.
  void nudge(std::size_t count);
  /// One or two variables of a design, to anywhere in their ranges.
  void jump(std::size_t count);
  /// Each variable from either of two designs, so that what one has gained passes to the others.
  void cross(std::size_t count);
  /// By a multiple of the difference of two members, as in differential evolution.
  void shift(std::size_t count);

 private:
  template <class Make>
  void breed(std::size_t count, const Make& make);
  template <class Step>
  void mutate(std::size_t count, const Step& step);
  void evaluate(std::vector<Vector> xs);
  Vector parent(const Survey& survey);

  const TradeOff& trade_off_;
  const UnitCube& cube_;
  const Population& population_;
  Random& random_;
  Repair repair_;
  Novelty novelty_;
  Attempts between_;
  Attempts beyond_;
};

}  // namespace ravine::fronts
