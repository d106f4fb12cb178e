// Whether two searches have ended in the same minimum, whatever the units of the problem.
#pragma once

#include <ravine/problem.hpp>

namespace ravine {

class SameMinimum {
 public:
  /// Two ends are at one place if they are within the share `separation` of each variable's range.
  SameMinimum(const Problem& problem, double separation)
      : problem_(problem), separation_(separation) {}

  bool same_place(const Candidate& a, const Candidate& b) const;
  /// Whether two objectives differ by at most the share `margin`.
  bool same_level(double a, double b, double margin) const;

  /// A minimum of 0 has no size of its own. The starts lend it one: the least of their objectives'
  /// sizes, because a wild start may be higher by many orders of magnitude.
  void note_start(double objective);
  /// 0 until a start has been noted.
  double height() const { return height_; }

 private:
  const Problem& problem_;
  double separation_;
  double height_ = 0;
};

}  // namespace ravine
