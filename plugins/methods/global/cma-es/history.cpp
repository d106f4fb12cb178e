#include "history.hpp"

#include <algorithm>

namespace ravine {
namespace {

/// Empties `values`.
Fitness take_median(std::vector<Fitness>& values) {
  std::sort(values.begin(), values.end());
  const Fitness median = values[values.size() / 2];
  values.clear();
  return median;
}

}  // namespace

History::History(std::size_t variables, std::size_t population, bool noisy)
    : memory_(10 + 30 * variables / population), stretch_(noisy ? memory_ : 50 + memory_) {}

void History::add(const Fitness& best, const Fitness& median) {
  recent_.push_back(best);
  if (recent_.size() > memory_) recent_.pop_front();
  bests_.push_back(best);
  medians_.push_back(median);
  if (bests_.size() == stretch_) close_stretch();
}

double History::spread() const {
  if (recent_.size() < memory_) return infinity;
  const auto [lowest, highest] = std::minmax_element(recent_.begin(), recent_.end());
  return highest->failed() ? infinity : shortfall(*highest, *lowest);
}

void History::close_stretch() {
  const Fitness best = take_median(bests_);
  level_ = take_median(medians_);
  const bool gained = best < lowest_best_ || level_ < lowest_median_;
  stretches_without_gain_ = gained ? 0 : stretches_without_gain_ + 1;
  lowest_best_ = std::min(lowest_best_, best);
  lowest_median_ = std::min(lowest_median_, level_);
}

}  // namespace ravine
