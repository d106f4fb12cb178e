// What all searches for the minimum of a unimodal function share. A method only narrows an
// interval; `minimize` finds the first one, tries the ends of the range, and reports.
//
// One rule makes them safe where the function is not unimodal or has no value: the part of the
// interval that holds the lowest point seen is never the part discarded. On a unimodal function
// this is the textbooks' rule.
#pragma once

#include <optional>

#include "numerics/one_variable/curve.hpp"

namespace ravine::one_variable {

class Search : public Curve {
 public:
  /// Reads the option `tolerance`, and `separation` if the method has it.
  explicit Search(Stage& stage);

  /// The interval of uncertainty.
  Interval interval;

  /// Takes `first` as the interval, and as the measure of the tolerance.
  void begin(Interval first);
  /// The length at which the interval is short enough: by the tolerance, or because rounding
  /// hides the differences between the values in it.
  double resolution() const;
  bool resolved() const { return interval.length() <= resolution(); }
  /// No new point need be nearer than this to an old one.
  double least_step() const { return resolution() / 3; }
  /// ε: the distance between two close points whose values are to show the way down.
  double separation() const;
  /// The size of a plan of `points`, cut to what the budget allows; at least 2.
  std::size_t affordable(std::size_t points) const;

  /// `row` lies inside the interval, by rising x. Keeps the part between the neighbours of its
  /// lowest sample, and returns that sample's index.
  std::size_t keep_around_lowest(std::span<const Sample> row);
  /// Keeps the part between the neighbours of the lowest of all samples.
  void keep_lowest_dip();
  /// Keeps the side of `sample` to which the function falls.
  void keep_downhill_of(const Sample& sample);
  /// The next point to try, once the search is seen to run towards an end of the range: the end,
  /// and then points just inside it. Interpolation would only creep up to it.
  std::optional<double> trial_at_end() const;

  /// Reports an iteration: the best point, the interval, and one more quantity or none.
  void report(std::optional<Quantity> own = std::nullopt) const;

 private:
  double blur() const;

  double tolerance_;
  double separation_;
  double first_length_ = infinity;
};

/// Runs `narrow`, which shortens `search.interval`, and publishes the finding `interval`.
Ending minimize(Stage& stage, void (*narrow)(Search& search));

}  // namespace ravine::one_variable
