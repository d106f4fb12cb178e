// What the values of one run's recent generations say about going on.
#pragma once

#include <deque>
#include <vector>

#include "numerics/sampling/generation.hpp"

namespace ravine {

class History {
 public:
  History(std::size_t variables, std::size_t population, bool noisy);

  void add(const Fitness& best, const Fitness& median);

  /// How much the generations' best values have differed lately. Infinite while the run is young.
  double spread() const;
  /// Whether two long stretches have passed with no gain in the typical best or median value.
  bool stagnates() const { return stretches_without_gain_ >= 2; }
  /// The typical median value in the last whole stretch: an estimate that noise does not flatter.
  const Fitness& level() const { return level_; }

 private:
  void close_stretch();

  std::size_t memory_;
  std::deque<Fitness> recent_;

  std::size_t stretch_;
  std::vector<Fitness> bests_;
  std::vector<Fitness> medians_;
  Fitness lowest_best_;
  Fitness lowest_median_;
  Fitness level_;
  int stretches_without_gain_ = 0;
};

}  // namespace ravine
