// Reads one cell as a number, in the ways that people and spreadsheets write them.
#pragma once

#include <string_view>

#include "table/moments.hpp"

namespace ravine::formula {

/// A decimal mark.
enum class Mark : char { none = 0, point = '.', comma = ',' };

struct Cell {
  enum class Kind {
    number,
    doubtful,  ///< As `1,234`, whose mark may group thousands. Its value takes it for decimal.
    missing,
    text
  };

  enum class Form {
    plain,
    percentage,  ///< Its value is the fraction: 0.021 for `2.1%`.
    clock,       ///< Its value is in seconds.
    date         ///< It has `date` in place of a value.
  };

  Kind kind = Kind::text;
  double value = 0;
  Mark mark = Mark::none;  ///< The decimal mark that it has, or that its grouping implies.
  bool grouped = false;    ///< Its thousands are marked with the other of point and comma.
  Form form = Form::plain;
  Date date{};

  bool is_number() const { return kind == Kind::number || kind == Kind::doubtful; }
};

/// `decimal` is the table's decimal mark, if that is known.
Cell read_cell(std::string_view text, Mark decimal = Mark::none);

}  // namespace ravine::formula
