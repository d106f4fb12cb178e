// The hypervolume of a set of points: the volume that they dominate, below a corner. It is the one
// common measure of a front that grows both when the front advances and when a gap in it is filled.
//
// L. While, L. Bradstreet and L. Barone, IEEE Transactions on Evolutionary Computation 16 (2012).
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "point.hpp"

namespace ravine {

/// Points whose coordinates are all to be lowered, in one block of memory.
class CostTable {
 public:
  explicit CostTable(std::size_t width) : width_(width) {}

  std::size_t width() const { return width_; }
  std::size_t size() const { return entries_.size() / width_; }
  std::span<const double> operator[](std::size_t i) const {
    return {&entries_[i * width_], width_};
  }
  std::span<double> operator[](std::size_t i) { return {&entries_[i * width_], width_}; }
  void add(std::span<const double> row) { entries_.insert(entries_.end(), row.begin(), row.end()); }
  /// The last row takes its place.
  void remove(std::size_t i) {
    if (i + 1 < size()) std::ranges::copy((*this)[size() - 1], (*this)[i].begin());
    entries_.resize(entries_.size() - width_);
  }

  /// Whether `a` is nowhere higher than `b`.
  static bool covers(std::span<const double> a, std::span<const double> b) {
    bool holds = true;  // No early exit: a branch that cannot be foreseen costs more than the loop.
    for (std::size_t k = 0; k < a.size(); ++k) holds &= a[k] <= b[k];
    return holds;
  }
  bool covers(std::span<const double> point) const {
    for (std::size_t i = size(); i-- > 0;) {
      if (covers((*this)[i], point)) return true;
    }
    return false;
  }

 private:
  std::size_t width_;
  Vector entries_;
};

/// How far `point` must rise in every coordinate before one of `others` covers it.
inline double lead_over(std::span<const double> point, const CostTable& others) {
  double lead = infinity;
  for (std::size_t i = 0, count = others.size(); i < count; ++i) {
    double most = -infinity;
    for (std::size_t k = 0; k < point.size(); ++k) most = std::max(most, others[i][k] - point[k]);
    lead = std::min(lead, most);
  }
  return lead;
}

/// The volume below `corner` that `point` dominates, and none of `others` does.
inline double exclusive_volume(std::span<const double> point, const CostTable& others,
                               Vector corner) {
  // A rival that is higher in just one coordinate cuts the box short in that one. Few do, and few
  // then reach into the box at all.
  const std::size_t m = point.size();
  const auto reaches_in = [&](std::span<const double> other) {
    bool reaches = true;
    for (std::size_t k = 0; k < m; ++k) reaches &= other[k] < corner[k];
    return reaches;
  };
  std::vector<std::size_t> rivals;
  for (std::size_t i = 0, count = others.size(); i < count; ++i) {
    if (!reaches_in(others[i])) continue;
    std::size_t higher = 0;
    std::size_t last = 0;
    for (std::size_t k = 0; k < m; ++k) {
      higher += others[i][k] > point[k] ? 1 : 0;
      last = others[i][k] > point[k] ? k : last;
    }
    if (higher == 0) return 0;
    higher == 1 ? void(corner[last] = others[i][last]) : rivals.push_back(i);
  }
  double volume = 1;
  for (std::size_t k = 0; k < m; ++k) volume *= std::max(corner[k] - point[k], 0.0);
  if (rivals.empty() || volume == 0) return volume;

  CostTable inside(m);
  Vector shadow(m);
  for (const std::size_t i : rivals) {
    if (!reaches_in(others[i])) continue;
    for (std::size_t k = 0; k < m; ++k) shadow[k] = std::max(others[i][k], point[k]);
    if (inside.covers(shadow)) continue;
    for (std::size_t j = inside.size(); j-- > 0;) {
      if (CostTable::covers(shadow, inside[j])) inside.remove(j);
    }
    inside.add(shadow);
  }
  while (inside.size() > 0) {
    std::ranges::copy(inside[inside.size() - 1], shadow.begin());
    inside.remove(inside.size() - 1);
    volume -= exclusive_volume(shadow, inside, corner);
  }
  return std::max(volume, 0.0);
}

/// What `point` adds to `others`, where a front's coordinates run from 0 to 1. With many
/// coordinates the exact volume takes too long, and the largest cube inside it stands in.
inline double contribution(std::span<const double> point, const CostTable& others) {
  constexpr double corner = 1.1;  // A little beyond the front, so that its ends count too.
  constexpr std::size_t most_exact = 4;
  if (point.size() <= most_exact)
    return exclusive_volume(point, others, Vector(point.size(), corner));
  const double side = std::min(lead_over(point, others), corner - std::ranges::max(point));
  return std::pow(std::max(side, 0.0), static_cast<double>(point.size()));
}

/// What all of `points` add to `base`.
inline double added_volume(const CostTable& points, CostTable base) {
  double sum = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double added = contribution(points[i], base);
    if (added > 0) base.add(points[i]);
    sum += added;
  }
  return sum;
}

}  // namespace ravine
