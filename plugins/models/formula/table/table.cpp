// Whether `1,234` is a little over one or over a thousand is settled by the other cells: those of
// its column if they show a decimal mark, else those of the other wanted columns.
#include "table/table.hpp"

#include <algorithm>
#include <optional>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t most_faults = 10;

/// What some cells show about one mark.
struct Evidence {
  bool decimal = false;   ///< It is the decimal mark of a cell that can be read in only one way.
  bool grouping = false;  ///< It groups the thousands of such a cell.
  std::optional<TableFault> doubt;
};

struct Marks {
  Evidence point;
  Evidence comma;

  Evidence& of(Mark mark) { return mark == Mark::point ? point : comma; }
  Evidence& of_other(Mark mark) { return mark == Mark::point ? comma : point; }
  bool any() const { return point.decimal || comma.decimal; }
};

void count(Omission& omission, const Record& row) {
  if (omission.count++ == 0) omission.first_line = row.line;
}

TableFault fault_at(const Record& row, std::string_view field, std::string message) {
  TableFault fault{row.line, 1, std::move(message)};
  for (const char* c = row.text.data(); c < field.data(); ++c) {
    if ((static_cast<unsigned char>(*c) & 0xC0U) != 0x80) ++fault.column;
    if (*c == '\n') fault = {fault.line + 1, 1, std::move(fault.message)};
  }
  return fault;
}

class TableReader {
 public:
  TableReader(const Layout& layout, Mark decimal)
      : layout_(layout), decimal_(decimal), marks_(layout.places.size()), row_(marks_.size()) {
    table_.columns.resize(marks_.size());
    const auto& headings = layout.headings;
    while (!headings.empty() && named_width_ > 0 && headings[named_width_ - 1].empty())
      --named_width_;
    for (const auto& places : layout.places) named_width_ = std::max(named_width_, places[0] + 1);
  }

  Table read() && {
    RecordReader reader(layout_.body, layout_.separator, layout_.body_line);
    for (Record row; table_.faults.size() < most_faults && reader.next(row);) {
      if (row.comment) {
        if (looks_like_data(row)) count(table_.commented, row);
      } else if (has_right_width(row)) {
        read_row(row);
      }
    }
    if (const Mark implied = mark_implied_by_grouping(); implied != Mark::none) {
      table_ = {};
      return TableReader(layout_, implied).read();
    }
    for (Marks& column : marks_) refuse_doubts(column);
    return std::move(table_);
  }

 private:
  bool looks_like_data(const Record& row) const {
    return row.width() <= layout_.width &&
           std::all_of(layout_.places.begin(), layout_.places.end(), [&](const auto& places) {
             return read_cell(row.field(places[0])).is_number();
           });
  }

  /// Between separators, empty cells at the end may be left out. Between spaces nothing tells which
  /// cell is missing.
  bool has_right_width(const Record& row) {
    const Separator separator = layout_.separator;
    const bool by_blanks = is_blank(separator);
    const std::size_t width = row.width();
    const bool fits = width == layout_.width || (width < layout_.width && !by_blanks);
    if (fits && !has_spilt_decimals(row)) return true;
    std::string message = "this row has " + std::to_string(width) +
                          (width == 1 ? " cell" : " cells") + ", but the table has " +
                          std::to_string(fits ? named_width_ : layout_.width) + " columns";
    if (separator == Separator::comma) {
      message += ": put a cell that holds a comma in quotes, or separate the cells with `;`";
    } else if (by_blanks) {
      message += ": write NA in an empty cell, and put one that holds a space in quotes";
    }
    table_.faults.push_back({row.line, 1, message});
    return false;
  }

  /// Digits beyond the last heading, where a trailing comma has left room for them.
  bool has_spilt_decimals(const Record& row) const {
    if (layout_.separator != Separator::comma || row.width() <= named_width_) return false;
    return row.field(row.width() - 1).find_first_not_of("0123456789") == std::string_view::npos;
  }

  void read_row(const Record& row) {
    bool complete = true;
    for (std::size_t w = 0; w < row_.size(); ++w) {
      const std::string_view field = row.field(layout_.places[w][0]);
      const Cell cell = read_cell(field, decimal_);
      if (cell.kind == Cell::Kind::text) refuse_text(row, w, field);
      if (cell.mark != Mark::none) weigh(row, w, field, cell);
      complete = complete && cell.is_number();
      row_[w] = cell.value;
    }
    if (!complete) return count(table_.incomplete, row);
    for (std::size_t w = 0; w < row_.size(); ++w) table_.columns[w].push_back(row_[w]);
    table_.lines.push_back(static_cast<std::uint32_t>(row.line));
  }

  void refuse_text(const Record& row, std::size_t w, std::string_view field) {
    const std::size_t place = layout_.places[w][0];
    const std::string column =
        layout_.headings.empty() ? std::to_string(place + 1) : quote(layout_.headings[place]);
    const std::string fault =
        read_cell(field).is_number()
            ? std::string(" does not fit the table's decimal ") +
                  (decimal_ == Mark::comma ? "comma" : "point")
            : " is not a finite number: correct it, write NA, or begin the line with `#`";
    table_.faults.push_back(fault_at(row, field, quote(field) + " in column " + column + fault));
  }

  void weigh(const Record& row, std::size_t w, std::string_view field, const Cell& cell) {
    if (cell.kind == Cell::Kind::number) {
      for (Marks* marks : {&marks_[w], &all_}) {
        marks->of(cell.mark).decimal = true;
        marks->of_other(cell.mark).grouping |= cell.grouped;
      }
    } else if (auto& doubt = marks_[w].of(cell.mark).doubt; !doubt) {
      doubt = fault_at(row, field,
                       quote(field) +
                           " may be a decimal or a number of thousands: say which mark is "
                           "decimal, with `decimal: comma` or `decimal: point` under `fit`");
    }
  }

  /// Where `1,234.5` stands beside `1,234`, the table is read again with the point for its mark.
  Mark mark_implied_by_grouping() {
    for (const Mark mark : {Mark::point, Mark::comma}) {
      const auto in_doubt = [mark](Marks& column) {
        return column.of_other(mark).doubt.has_value();
      };
      const Evidence& other = all_.of_other(mark);
      if (other.grouping && !other.decimal && std::any_of(marks_.begin(), marks_.end(), in_doubt)) {
        return mark;
      }
    }
    return Mark::none;
  }

  /// A point is decimal unless a comma is seen to be. A comma is decimal only if it is seen to be.
  void refuse_doubts(Marks& column) {
    const Marks& seen = column.any() ? column : all_;
    if (column.comma.doubt && (!seen.comma.decimal || seen.point.decimal)) {
      table_.faults.push_back(*column.comma.doubt);
    } else if (column.point.doubt && seen.comma.decimal) {
      table_.faults.push_back(*column.point.doubt);
    }
  }

  const Layout& layout_;
  std::size_t named_width_ = layout_.width;  ///< Up to the last column with a name.
  Mark decimal_;
  std::vector<Marks> marks_;  ///< For each wanted column.
  Marks all_;
  Vector row_;
  Table table_;
};

}  // namespace

Table read_table(const Layout& layout, Mark decimal) { return TableReader(layout, decimal).read(); }

}  // namespace ravine::formula
