// The designs that no other beats in every criterion, kept few and well spread.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "hypervolume.hpp"
#include "shape.hpp"

namespace ravine {

/// Turns costs into shortfalls, which run from 0 at a front's best value to 1 at its worst. A cost
/// is a criterion in the sign in which lower is better.
struct FrontScale {
  Vector ideal;
  Vector range;

  CostTable shortfalls(CostTable costs) const {
    for (std::size_t i = 0, count = costs.size(); i < count; ++i) {
      for (std::size_t k = 0; k < ideal.size(); ++k)
        costs[i][k] = (costs[i][k] - ideal[k]) / range[k];
    }
    return costs;
  }
};

/// The row that is lowest in column `k`. The other columns settle ties.
inline std::size_t extreme_of(const CostTable& shortfalls, std::size_t k) {
  constexpr double tie_weight = 1e-7;
  const auto value = [&](std::size_t i) {
    return shortfalls[i][k] +
           tie_weight * std::accumulate(shortfalls[i].begin(), shortfalls[i].end(), 0.0);
  };
  std::size_t best = 0;
  for (std::size_t i = 1; i < shortfalls.size(); ++i) best = value(i) < value(best) ? i : best;
  return best;
}

/// Without its derivatives, which may be large.
inline Point values_of(const Point& point) {
  Point values;
  values.x = point.x;
  values.failed = point.failed;
  values.feasible = point.feasible;
  values.objective = point.objective;
  values.violation = point.violation;
  values.constraints = point.constraints;
  values.outputs = point.outputs;
  return values;
}

class Front {
 public:
  /// There is at least one criterion. It holds somewhat more than `capacity` designs at most.
  explicit Front(std::span<const Criterion> criteria, std::size_t capacity = 300)
      : capacity_(capacity), costs_(criteria.size()), thinned_(criteria.size()) {
    for (const Criterion& criterion : criteria) signs_.push_back(criterion.sign);
  }

  std::size_t size() const { return designs_.size(); }
  bool empty() const { return designs_.empty(); }
  /// In no order, which changes when one is offered.
  const std::vector<Point>& designs() const { return designs_; }
  /// A row for each design.
  const CostTable& costs() const { return costs_; }
  Vector costs_of(const Point& point) const {
    Vector costs = signs_;
    for (std::size_t k = 0; k < costs.size(); ++k) costs[k] *= point.outputs[k];
    return costs;
  }

  /// Takes the values of a feasible point that none before it has equalled or dominated.
  bool offer(const Point& point) {
    if (!point.feasible) return false;
    const Vector costs = costs_of(point);
    if (costs_.covers(costs) || thinned_.covers(costs)) return false;
    if (first_.empty()) first_ = costs;
    for (std::size_t i = size(); i-- > 0;) {
      if (CostTable::covers(costs, costs_[i])) remove(i);
    }
    costs_.add(costs);
    designs_.push_back(values_of(point));
    if (3 * size() > 4 * capacity_) thin(capacity_);
    return true;
  }

  /// It must not be empty. An end of the front does not count if, for all that it loses in one
  /// criterion, it gains less than `least_trade` times that in the others. One such design, which a
  /// search meets by the way, could otherwise squeeze all the rest into a corner.
  FrontScale scale(double least_trade = 2e-3) const {
    const std::size_t m = signs_.size();
    FrontScale scale{Vector(m, infinity), Vector(m)};
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t k = 0; k < m; ++k) scale.ideal[k] = std::min(scale.ideal[k], costs_[i][k]);
    }
    std::vector<std::size_t> worst(m);
    for (CostTable kept = costs_;;) {
      for (std::size_t k = 0; k < m; ++k) {
        worst[k] = 0;
        for (std::size_t i = 1; i < kept.size(); ++i)
          worst[k] = kept[i][k] > kept[worst[k]][k] ? i : worst[k];
        scale.range[k] = usable_range(kept[worst[k]][k], scale.ideal[k], k);
      }
      std::pair poorest(least_trade, m);
      for (std::size_t k = 0; k < m; ++k)
        poorest = std::min(poorest, {trade_of(kept, worst[k], k, scale.range), k});
      if (poorest.second == m || kept.size() <= m) return scale;
      kept.remove(worst[poorest.second]);
    }
  }

  /// Drops one design after another, always the one that adds least to the hypervolume. The best in
  /// each criterion stay.
  void thin(std::size_t most) {
    if (size() <= most) return;
    CostTable rows = scale().shortfalls(costs_);
    std::vector<bool> is_extreme(size());
    for (std::size_t k = 0; k < rows.width(); ++k) is_extreme[extreme_of(rows, k)] = true;
    const auto worth = [&](std::size_t i) {
      const Vector row = take_out(rows, i);
      const double added = contribution(row, rows);
      std::ranges::copy(row, rows[i].begin());
      return added;
    };
    // A design's worth only rises as others go, so it is brought up to date when its turn comes.
    std::priority_queue<std::pair<double, std::size_t>> least;
    for (std::size_t i = 0; i < size(); ++i) {
      if (!is_extreme[i]) least.emplace(-worth(i), i);
    }
    for (std::size_t left = size(); left > most && !least.empty();) {
      const std::size_t i = least.top().second;
      least.pop();
      if (const double now = -worth(i); !least.empty() && now < least.top().first) {
        least.emplace(now, i);
      } else {
        take_out(rows, i);
        --left;
      }
    }
    drop_taken(rows);
  }

  /// Drops each design that another matches to within this share of every criterion's range.
  void drop_repeats(double resolution) {
    if (empty()) return;
    CostTable rows = scale().shortfalls(costs_);
    for (std::size_t i = 0; i < size(); ++i) {
      const Vector row = take_out(rows, i);
      if (lead_over(row, rows) > resolution) std::ranges::copy(row, rows[i].begin());
    }
    drop_taken(rows);
  }

 private:
  /// A criterion that is in conflict with no other has no range, and is measured by its size.
  double usable_range(double worst, double ideal, std::size_t k) const {
    constexpr double rounding = 1e-10;
    if (worst - ideal > rounding * std::abs(ideal)) return worst - ideal;
    const double size = std::max(std::abs(ideal), std::abs(first_[k] - ideal));
    return size > 0 ? size : 1;
  }

  /// What row `end` gains in other criteria for each unit that it loses in `k`, against the rival
  /// that makes it look worst.
  static double trade_of(const CostTable& costs, std::size_t end, std::size_t k,
                         const Vector& range) {
    double least = infinity;
    for (std::size_t i = 0, count = costs.size(); i < count; ++i) {
      const double lost = (costs[end][k] - costs[i][k]) / range[k];
      double gained = 0;
      for (std::size_t j = 0; j < range.size(); ++j)
        gained = std::max(gained, (costs[i][j] - costs[end][j]) / range[j]);
      if (lost > 0) least = std::min(least, gained / lost);
    }
    return least;
  }

  /// Leaves a row that covers nothing.
  static Vector take_out(CostTable& rows, std::size_t i) {
    Vector row(rows[i].begin(), rows[i].end());
    std::ranges::fill(rows[i], infinity);
    return row;
  }

  /// Their costs are remembered, so that no design which they dominate enters later.
  void drop_taken(const CostTable& rows) {
    constexpr std::size_t most_remembered = 10'000;
    for (std::size_t i = size(); i-- > 0;) {
      if (rows[i][0] < infinity) continue;
      if (thinned_.size() == most_remembered) thinned_.remove(forgotten_++ % most_remembered);
      thinned_.add(costs_[i]);
      remove(i);
    }
  }

  void remove(std::size_t i) {
    costs_.remove(i);
    std::swap(designs_[i], designs_.back());
    designs_.pop_back();
  }

  std::size_t capacity_;
  Vector signs_;
  Vector first_;
  std::vector<Point> designs_;
  CostTable costs_;
  CostTable thinned_;
  std::size_t forgotten_ = 0;
};

}  // namespace ravine
