// Reads a cell as a clock time or a date.
#pragma once

#include <optional>
#include <string_view>

namespace ravine::formula {

inline constexpr double seconds_in_day = 86'400;

/// `12:30`, `12:30:05.25` or `1:05 PM`, as seconds since midnight. `05:30.2` is minutes and
/// seconds.
std::optional<double> read_clock(std::string_view text);

/// Days count from 1970. Where the spelling leaves no doubt, the two readings are equal.
struct Date {
  std::optional<int> day_first;  ///< `01/02/2024` as the first of February, if there is such a day.
  std::optional<int> month_first;  ///< The same as the second of January.
  double seconds = 0;              ///< Since that day's midnight, in UTC if a zone is given.
};

/// `2024-01-02`, `02.01.2024`, `1/2/24`, `2 Jan 2024` or `Jan 2, 2024`, with or without a time.
std::optional<Date> read_date(std::string_view text);

}  // namespace ravine::formula
