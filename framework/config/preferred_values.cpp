#include "config/preferred_values.hpp"

#include <fmt/format.h>

#include <array>
#include <cassert>
#include <cmath>
#include <ravine/text.hpp>

namespace ravine::host {
namespace {

/// Value `k` of a decade, from 100 to 999. The short series are older than the rule of equal
/// ratios, and stray from it. The long ones follow it, but for 920.
int three_digits(int per_decade, int k) {
  constexpr std::array e24{10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30,
                           33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91};
  if (per_decade <= 24) return 10 * e24.at(static_cast<std::size_t>(k * 24 / per_decade));
  const auto rounded = std::lround(100 * std::pow(10, static_cast<double>(k) / per_decade));
  return rounded == 919 ? 920 : static_cast<int>(rounded);
}

}  // namespace

int values_per_decade(std::string_view series) {
  for (int count = 3; count <= 192; count *= 2) {
    if (series == fmt::format("E{}", count)) return count;
  }
  return 0;
}

Vector preferred_values(int per_decade, double lower, double upper) {
  assert(lower > 0 && std::isfinite(upper));
  Vector values;
  for (int decade = static_cast<int>(std::floor(std::log10(lower))) - 1;
       decade <= std::log10(upper) + 1; ++decade) {
    for (int k = 0; k < per_decade; ++k) {
      // Read as text, so that 4.7e-9 is the very number that a user would write.
      const auto value =
          parse_number(fmt::format("{}e{}", three_digits(per_decade, k), decade - 2));
      if (value && *value >= lower && *value <= upper) values.push_back(*value);
    }
  }
  return values;
}

}  // namespace ravine::host
