// Numbers as simulators print them.
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace ravine::command {

/// Reads the numbers that `text` begins with, past any spaces, line ends, `=` and `:`.
/// Knows Fortran's `1.5D+03` and `0.5771964-104`. Throws std::runtime_error, saying what it found
/// instead: `*****`, `NaN`, or a number that may have a decimal comma.
void read_numbers(std::string_view text, std::span<double> numbers);

struct Cell {
  enum class Kind { number, word, spoilt /* Where a number was meant: `NaN`, `*****`, `1,5`. */ };

  Kind kind;
  std::string_view text;
  double number = 0;
};

/// Cells are parted by spaces, commas, semicolons and bars, and where Fortran's fields touch.
std::vector<Cell> cells_of(std::string_view line);

}  // namespace ravine::command
