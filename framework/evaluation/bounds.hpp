// The test that every point takes before it is evaluated.
#pragma once

#include <ravine/plugin.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <vector>

namespace ravine::host {

/// Compares two variables at a time, which every x86-64 can do.
class Bounds {
 public:
  Bounds() = default;
  explicit Bounds(const ravine_problem& problem) : is_odd_(problem.variable_count % 2 == 1) {
    // Finite limits refuse infinities too.
    constexpr double largest = std::numeric_limits<double>::max();
    const auto lower = [&](std::size_t i) { return std::max(problem.lower[i], -largest); };
    const auto upper = [&](std::size_t i) { return std::min(problem.upper[i], largest); };
    const std::size_t n = problem.variable_count;
    for (std::size_t i = 0; i + 1 < n; i += 2)
      pairs_.push_back({Pair{lower(i), lower(i + 1)}, Pair{upper(i), upper(i + 1)}});
    if (is_odd_) last_ = {lower(n - 1), upper(n - 1)};
  }

  /// False also if a number is not finite.
  bool contain(const double* x) const {
    Bits inside = ~Bits{};
    for (const auto& [lower, upper] : pairs_) {
      Pair two;
      std::memcpy(&two, x, sizeof two);
      inside &= Bits(lower <= two) & Bits(two <= upper);
      x += 2;
    }
    return (inside[0] & inside[2]) != 0 && (!is_odd_ || (last_.lower <= *x && *x <= last_.upper));
  }

 private:
  using Pair [[gnu::vector_size(16)]] = double;
  using Bits [[gnu::vector_size(16)]] = unsigned;
  template <class Number>
  struct Range {
    Number lower, upper;
  };

  std::vector<Range<Pair>> pairs_;
  Range<double> last_{};
  bool is_odd_ = false;
};

}  // namespace ravine::host
