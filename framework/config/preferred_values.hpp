// The E series of preferred values (IEC 60063), in which resistors and capacitors are made.
#pragma once

#include <ravine/point.hpp>
#include <string_view>

namespace ravine::host {

/// The values in each decade of the series so named: 12 for "E12". 0 if there is no such series.
int values_per_decade(std::string_view series);

/// The series' values from `lower` to `upper`, which are finite and above 0, in rising order.
Vector preferred_values(int per_decade, double lower, double upper);

}  // namespace ravine::host
