// Columns of the tables that simulators print.
#pragma once

#include <optional>
#include <ravine/point.hpp>
#include <span>
#include <string_view>

namespace ravine::command {

/// The cells at these places, counted from 0, in the first table of `text`: a vector for each
/// place.
///
/// The table begins at the first line that has numbers there. Blank lines, rules and repeats of its
/// headings are passed over, and any other line ends it. Throws std::runtime_error if there is no
/// table, or if a cell holds something like `NaN` or `*****`.
std::vector<Vector> read_columns(std::string_view text, std::span<const std::size_t> places);

using Reduction = double (*)(const Vector& column);
/// Null if there is none of this name.
Reduction reduction_named(std::string_view name);

/// Writes a curve into a fixed room: its values, and then as many rising abscissae. A shorter curve
/// repeats its last point, and a longer one loses the points that interpolation misses least.
/// Throws std::runtime_error if the abscissae turn back, or if the room is too small to do it
/// justice.
void write_curve(Vector abscissae, Vector values, std::span<double> room);

}  // namespace ravine::command
