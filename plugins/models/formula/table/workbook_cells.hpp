// Writes a workbook's cells as the fields of a table with tabs between them.
#pragma once

#include <string>
#include <string_view>

namespace ravine::formula {

/// A workbook holds times and dates as numbers of days. Only a cell's format tells them apart.
enum class Shown { number, clock, date };

/// For a format such as `0.00` or `dd/mm/yyyy`.
Shown shown_by(std::string_view format);
Shown shown_by_built_in(int format);

/// On one line, in quotes if it needs them, and cut short if it is very long.
std::string text_cell(std::string_view text);
/// `value` is as the workbook has it. Its dates count from 1900, or from 1904.
std::string number_cell(std::string_view value, Shown shown, bool from_1904);

}  // namespace ravine::formula
