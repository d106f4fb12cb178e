// What the stages have shown about how low the reported problem's objective can go.
#pragma once

#include <ravine/result.hpp>
#include <string>
#include <vector>

#include "evaluation/scope.hpp"

namespace ravine::host {

/// All of its numbers are in the sign that is minimised.
class Proof {
 public:
  /// As in proof.h. `cost` is the run's so far.
  void claim(double bound, double gap, const char* grounds, std::int64_t cost);

  /// NaN if none was shown, or if the best point refutes it.
  double bound(const Standing& best) const;
  /// Whether further search is pointless.
  bool settles(const Standing& best) const { return shows_optimal(best) || shows_infeasible(best); }

  /// Writes `proved` and `bound` into a result that is otherwise whole, and says so in its message.
  void conclude(const Standing& best, Result& result) const;

 private:
  bool shows_optimal(const Standing& best) const;
  bool shows_infeasible(const Standing& best) const { return bound_ == infinity && !best.feasible; }
  void note(double bound, std::int64_t cost);

  double bound_ = -infinity;
  double gap_ = 0;
  std::string grounds_;
  std::vector<Improvement> history_;
};

}  // namespace ravine::host
