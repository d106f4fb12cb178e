// How much the relaxation has risen, for each unit that a variable was pushed down or up.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace ravine::branching {

enum class Side { down, up };

class PseudoCosts {
 public:
  explicit PseudoCosts(std::size_t variables) : own_(variables) {}

  void record(std::size_t i, Side side, double rise) {
    for (Mean* mean : {&own_[i][index(side)], &all_[index(side)]}) {
      mean->total += rise;
      ++mean->count;
    }
  }

  /// Large if both children are expected to rise. `fraction` is the way from one value to the next.
  double score(std::size_t i, double fraction) const {
    // A side that never rises must not hide what the other gains.
    const double least = 1e-3 * (all_[0].or_else(1) + all_[1].or_else(1));
    const auto rise = [&](Side side) {
      const double mean = own_[i][index(side)].or_else(all_[index(side)].or_else(1));
      return least > 0 ? mean + least : 1;
    };
    return fraction * rise(Side::down) * (1 - fraction) * rise(Side::up);
  }

 private:
  struct Mean {
    double or_else(double fallback) const { return count > 0 ? total / count : fallback; }

    double total = 0;
    int count = 0;
  };

  static std::size_t index(Side side) { return side == Side::down ? 0 : 1; }

  std::vector<std::array<Mean, 2>> own_;
  std::array<Mean, 2> all_{};
};

}  // namespace ravine::branching
