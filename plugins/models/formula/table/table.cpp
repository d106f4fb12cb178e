// The order of day and month is settled by any date that can be read in only one way.
// Whether `1,234` is a little over one or over a thousand is settled by the other cells: those of
// its column if they show a decimal mark, else those of the other wanted columns.
#include "table/table.hpp"

#include <algorithm>
#include <optional>

#include "language/unicode.hpp"
#include "table/ending.hpp"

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
  TableReader(const Layout& layout, Conventions conventions)
      : layout_(layout),
        decimal_(conventions.decimal),
        dates_(conventions.dates),
        marks_(layout.places.size()),
        values_(marks_.size(), ColumnValues(dates_)),
        cells_(marks_.size()) {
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
        if (looks_like_data(row)) table_.commented.add(row.line);
      } else if (!take(row)) {
        break;
      }
    }
    if (const Mark implied = mark_implied_by_grouping(); implied != Mark::none) {
      return read_again({implied, dates_});
    }
    if (dates_ == DateOrder::unknown && order_seen_ != DateOrder::unknown) {
      return read_again({decimal_, order_seen_});
    }
    for (Marks& column : marks_) refuse_doubts(column);
    if (doubtful_date_) table_.faults.push_back(*doubtful_date_);
    if (table_.faults.empty() && !layout_.is_delimited) remove_summaries(table_, marked_);
    for (std::size_t w = 0; w < values_.size(); ++w) values_[w].finish(table_.columns[w]);
    return std::move(table_);
  }

 private:
  Table read_again(Conventions conventions) {
    table_ = {};
    return TableReader(layout_, conventions).read();
  }

  /// False if the table has ended above this row.
  bool take(const Record& row) {
    bool is_sound = layout_.has_width_of(row);
    bool any_number = false;
    for (std::size_t w = 0; w < cells_.size(); ++w) {
      cells_[w] = read_cell(row.field(layout_.places[w][0]), decimal_);
      is_sound = is_sound && cells_[w].kind != Cell::Kind::text;
      any_number = any_number || cells_[w].is_number();
    }
    const bool has_other_cells = !is_sound || row.fields.size() > cells_.size();
    const Label label = has_other_cells ? summary_label(row) : Label::none;
    const bool is_apart = row.after_gap || table_.summaries.count > 0;
    if (!is_sound && (label == Label::strong || (label == Label::weak && is_apart))) {
      table_.summaries.add(row.line);
      return true;
    }
    const bool is_note = is_sound ? !any_number && is_lone_text(row) : is_apart || !is_spoilt(row);
    if (is_note && ends_table(row)) return false;
    if (!has_right_width(row)) return true;
    if (label != Label::none || row.after_gap) {
      marked_.push_back({table_.lines.size(), label, row.after_gap});
    }
    read_row(row);
    return true;
  }

  /// A remark in a first column that is not wanted.
  static bool is_lone_text(const Record& row) {
    return row.width() == 1 && read_cell(row.fields[0]).kind == Cell::Kind::text;
  }

  /// Whether a row that cannot be read is plainly meant as data.
  bool is_spoilt(const Record& row) const {
    const auto is_numeric = [](std::string_view field) {
      return !is_wordy(field) && read_cell(field).kind != Cell::Kind::missing;
    };
    return is_numeric(row.fields[0]) ||
           (row.width() == layout_.width &&
            std::any_of(row.fields.begin(), row.fields.end(), is_numeric));
  }

  bool ends_table(const Record& row) {
    if (table_.lines.empty() || row.line < next_row_line_) return false;
    const bool begins_with_number = read_cell(row.fields[0]).is_number();
    if (begins_with_number && row.width() >= layout_.width) return false;
    const Remainder rest = survey_remainder(row, layout_);
    if (rest.kind == Remainder::Kind::more_rows) {
      next_row_line_ = rest.line;
      return false;
    }
    if (rest.kind == Remainder::Kind::second_table) {
      table_.faults.push_back({rest.line, 1,
                               "a second table begins here: choose the rows of one, as in " +
                                   lines_key(layout_.body_line, table_.lines.back())});
    } else if (row.text.find_first_of("0123456789") != row.text.npos || layout_.width == 1) {
      table_.notes_line = row.line;
    }
    return true;
  }

  bool looks_like_data(const Record& row) const {
    return row.width() <= layout_.width &&
           std::all_of(layout_.places.begin(), layout_.places.end(), [&](const auto& places) {
             return read_cell(row.field(places[0])).is_number();
           });
  }

  bool has_right_width(const Record& row) {
    const Separator separator = layout_.separator;
    const bool by_blanks = is_blank(separator);
    const std::size_t width = row.width();
    const bool fits = layout_.has_width_of(row);
    if (fits && !has_spilt_decimals(row)) return true;
    std::string message = "this row has " + std::to_string(width) +
                          (width == 1 ? " cell" : " cells") + ", but the table has " +
                          std::to_string(fits ? named_width_ : layout_.width) + " columns";
    if (separator == Separator::comma) {
      message += ": put a cell that holds a comma in quotes, or separate the cells with `;`";
    } else if (by_blanks) {
      message += ": write NA in an empty cell, and put one that holds a space in quotes";
    }
    table_.faults.push_back({row.line, 1, message + "; or choose the rows with `lines`"});
    return false;
  }

  /// Digits beyond the last heading, where a trailing comma has left room for them.
  bool has_spilt_decimals(const Record& row) const {
    if (layout_.separator != Separator::comma || row.width() <= named_width_) return false;
    return row.field(row.width() - 1).find_first_not_of("0123456789") == std::string_view::npos;
  }

  void read_row(const Record& row) {
    for (std::size_t w = 0; w < cells_.size(); ++w) {
      const std::string_view field = row.field(layout_.places[w][0]);
      const Cell& cell = cells_[w];
      if (cell.kind == Cell::Kind::text) refuse_text(row, w, field);
      if (cell.mark != Mark::none) weigh(row, w, field, cell);
      Vector& column = table_.columns[w];
      if (!cell.is_number()) {
        column.push_back(not_a_number);
        continue;
      }
      if (const std::string fault = values_[w].objection_to(cell); !fault.empty()) {
        refuse(row, w, field, fault);
      }
      if (cell.form == Cell::Form::date) weigh_date(row, field, cell.date);
      if (cell.form == Cell::Form::clock && table_.midnight_line == 0 && !column.empty() &&
          column.back() - cell.value > seconds_in_day / 2) {
        table_.midnight_line = row.line;
      }
      column.push_back(values_[w].value_of(cell));
    }
    table_.lines.push_back(static_cast<std::uint32_t>(row.line));
  }

  void refuse(const Record& row, std::size_t w, std::string_view field, const std::string& fault) {
    const std::size_t place = layout_.places[w][0];
    const std::string column =
        layout_.headings.empty() ? std::to_string(place + 1) : quote(layout_.headings[place]);
    table_.faults.push_back(fault_at(row, field, quote(field) + " in column " + column + fault));
  }

  void refuse_text(const Record& row, std::size_t w, std::string_view field) {
    refuse(row, w, field,
           read_cell(field).is_number()
               ? std::string(" does not fit the table's decimal ") +
                     (decimal_ == Mark::comma ? "comma" : "point")
               : " is not a finite number: correct it, write NA, begin the line with `#`, or "
                 "choose the rows with `lines`");
  }

  void weigh_date(const Record& row, std::string_view field, const Date& date) {
    if (dates_ != DateOrder::unknown || date.day_first == date.month_first) return;
    if (!date.day_first || !date.month_first) {
      const DateOrder order = date.day_first ? DateOrder::day_first : DateOrder::month_first;
      if (order_seen_ == DateOrder::unknown) order_seen_ = order;
    } else if (!doubtful_date_) {
      doubtful_date_ = fault_at(row, field,
                                quote(field) +
                                    " may have the day or the month first: say which, "
                                    "with `dates: day-first` or `dates: month-first`");
    }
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
                           "decimal, with `decimal: comma` or `decimal: point` beside `data`");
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
  DateOrder dates_;
  std::vector<Marks> marks_;  ///< For each wanted column.
  Marks all_;
  std::vector<ColumnValues> values_;
  std::vector<Cell> cells_;  ///< Of the present row.
  DateOrder order_seen_ = DateOrder::unknown;
  std::optional<TableFault> doubtful_date_;
  std::vector<MarkedRow> marked_;
  std::size_t next_row_line_ =
      0;  ///< The table is known to go on there, so nothing is surveyed twice.
  Table table_;
};

}  // namespace

void Table::keep_rows(const std::vector<bool>& kept) {
  const auto thin = [&](auto& values) {
    std::size_t count = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (kept[row]) values[count++] = values[row];
    }
    values.resize(count);
  };
  for (Vector& column : columns) thin(column);
  thin(lines);
}

Table read_table(const Layout& layout, Conventions conventions) {
  return TableReader(layout, conventions).read();
}

}  // namespace ravine::formula
