// The calls of Clp and Cbc. No other file sees their headers.
#pragma once

#include <cstdint>
#include <functional>

#include "linear_program.hpp"

namespace ravine::cbc {

/// All values are in the program's units.
struct Limits {
  double cutoff = infinity;
  std::int64_t nodes = 0;
  bool is_repeated = false;  ///< One of a series of like programs, so its root must be quick.
  bool ignores_costs = false;
};

struct Search {
  enum class End { complete, limit, unbounded, abandoned };

  End end = End::abandoned;
  double bound = -infinity;
  std::vector<Vector> solutions{};  ///< The best first.
  std::int64_t nodes = 0;
  std::int64_t pivots = 0;
};

/// Neither may throw. After `must_stop` has said yes, the search's outcome means nothing.
struct Watcher {
  std::function<bool()> must_stop;
  /// Called at nodes. `solutions` holds the best one if it is new.
  std::function<void(const Search&)> on_progress;
};

/// Solutions that differ by less than this count as equal.
inline constexpr double least_improvement = 1e-7;

Search search(const LinearProgram& program, const Limits& limits, const Watcher& watcher);

}  // namespace ravine::cbc
