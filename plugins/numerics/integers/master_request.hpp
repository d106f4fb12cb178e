// What `branch-and-bound` asks of the stage that solves its linear master problem. It is an
// extension of that problem, so that one pipeline serves every round.
#pragma once

#include <cstdint>
#include <ravine/point.hpp>

namespace ravine {

struct MasterRequest {
  static constexpr const char* name = "ravine.master_request";
  static constexpr std::uint32_t revision = 1;

  /// A stage that knows nothing of the request leaves these as they are.
  struct Reply {
    double bound = -infinity;  ///< No solution is lower. At most the cutoff.
    bool is_complete = false;  ///< The search ended before its limit.
    std::int64_t solutions = 0;
    std::int64_t nodes = 0;
    std::int64_t pivots = 0;
  };

  double cutoff;  ///< Only solutions below it are wanted.
  std::int64_t most_nodes;
  Reply* reply;
};

}  // namespace ravine
