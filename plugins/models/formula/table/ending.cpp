#include "table/ending.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t longest_label = 40;
/// A mean is often shown to three digits. A sum that nothing else marks must be all but exact.
constexpr double rounded_match = 5e-3;
constexpr double exact_match = 1e-9;
/// With fewer rows above it, a row can be their sum by chance, as in 1, 2, 3, 6.
constexpr std::size_t fewest_summed = 4;
/// Mean, deviation, least, greatest, and so on.
constexpr std::size_t most_summaries = 8;

/// Whether the words of `text` are among those of `list`, which has a bar on each side of each.
bool is_listed(const std::string& text, std::string_view list) {
  return list.find('|' + text + '|') != list.npos;
}

/// Of some rows, for each column.
struct Sums {
  explicit Sums(const Table& table) : sums(table.columns.size()), counts(sums) {}

  void add(const Table& table, std::size_t row) {
    ++rows;
    for (std::size_t w = 0; w < sums.size(); ++w) {
      if (std::isnan(table.columns[w][row])) continue;
      sums[w] += table.columns[w][row];
      ++counts[w];
    }
  }

  /// Whether each number of the row is its column's sum, or with `or_mean` its mean.
  bool are_in(const Table& table, std::size_t row, double tolerance, bool or_mean) const {
    bool any = false;
    for (std::size_t w = 0; w < sums.size(); ++w) {
      const double value = table.columns[w][row];
      if (std::isnan(value)) continue;
      const auto is = [&](double v) { return std::abs(value - v) <= tolerance * std::abs(v); };
      if (!is(sums[w]) && !(or_mean && is(sums[w] / counts[w]))) return false;
      any = any || value != 0;
    }
    return any && rows >= 2;
  }

  Vector sums;
  Vector counts;
  std::size_t rows = 0;
};

Sums sums_above(const Table& table, std::size_t end, const std::vector<bool>& left_out) {
  Sums sums(table);
  for (std::size_t row = 0; row < end; ++row) {
    if (!left_out[row]) sums.add(table, row);
  }
  return sums;
}

/// The labelled rows whose numbers are the sums or the means of the rows since the last such.
std::vector<bool> find_subtotals(const Table& table, const std::vector<MarkedRow>& marked) {
  std::vector<bool> found(table.lines.size());
  Sums group(table);
  std::size_t next = 0;
  for (const MarkedRow& mark : marked) {
    if (mark.label == Label::none) continue;
    const bool follows_one = mark.row > 0 && found[mark.row - 1];
    if (mark.label == Label::weak && !follows_one && mark.row + 1 < found.size()) continue;
    while (next < mark.row) group.add(table, next++);
    found[mark.row] =
        follows_one || group.are_in(table, mark.row, rounded_match, mark.label == Label::strong);
    if (!found[mark.row]) continue;
    group = Sums(table);
    ++next;
  }
  return found;
}

/// The first of the labelled rows that end the table, or the number of rows if there are none.
std::size_t start_of_labelled_end(const Table& table, const std::vector<MarkedRow>& marked) {
  std::size_t start = table.lines.size();
  std::size_t row = start;
  for (auto mark = marked.rbegin(); mark != marked.rend(); ++mark) {
    if (mark->row + 1 != row || mark->label == Label::none) break;
    row = mark->row;
    if (mark->label == Label::strong || mark->after_gap) start = row;
  }
  return start;
}

Label label_in(std::string_view field) {
  const std::string words = lower_case(name_in(field));
  if (is_listed(words,
                "|total|totals|grand_total|subtotal|sub_total|sum|mean|average|avg|median|std|"
                "std_dev|stddev|stdev|st_dev|standard_deviation|std_error|standard_error|variance|"
                "summe|gesamt|mittelwert|somme|moyenne|suma|promedio|totale|totaal|"
                "итого|всего|сумма|среднее|")) {
    return Label::strong;
  }
  const std::string first_word = words.substr(0, words.find('_'));
  if (is_listed(first_word, "|total|sum|mean|average|std|standard|")) return Label::weak;
  return is_listed(words, "|min|max|minimum|maximum|range|count|n|sd|se|sem|cv|rsd|rms|all|")
             ? Label::weak
             : Label::none;
}

bool has_text(const Record& row) {
  return std::any_of(row.fields.begin(), row.fields.end(), [](std::string_view field) {
    return read_cell(field).kind == Cell::Kind::text;
  });
}

}  // namespace

Label summary_label(const Record& row) {
  constexpr std::size_t most_cells = 3;  // A group's name may come before the label.
  Label label = Label::none;
  std::size_t cells = 0;
  for (const std::string_view field : row.fields) {
    if (!is_letter(first_character(field).code)) continue;
    if (field.size() <= longest_label) label = std::max(label, label_in(field));
    if (++cells == most_cells) break;
  }
  return label;
}

void remove_summaries(Table& table, const std::vector<MarkedRow>& marked) {
  const std::size_t rows = table.lines.size();
  if (rows == 0) return;
  std::vector<bool> left_out = find_subtotals(table, marked);
  std::size_t end = start_of_labelled_end(table, marked);
  // A label that also marks ordinary rows is the name of a group.
  const auto is_group = [&](const MarkedRow& mark) {
    return mark.label == Label::strong && mark.row < end && !left_out[mark.row];
  };
  if (end == 0 || std::any_of(marked.begin(), marked.end(), is_group)) {
    end = rows;
    const auto groups = std::count_if(marked.begin(), marked.end(), is_group);
    for (const MarkedRow& mark : marked) {
      if (is_group(mark) && 2 * groups < std::ssize(left_out))
        table.like_summaries.add(table.lines[mark.row]);
    }
  }
  for (const MarkedRow& mark : marked) {
    if (!mark.after_gap || mark.row >= end || rows - mark.row > most_summaries) continue;
    const Sums above = sums_above(table, mark.row, left_out);
    const bool is_block_of_data = 2 * (rows - mark.row) > above.rows;
    if (!is_block_of_data && above.are_in(table, mark.row, rounded_match, true)) end = mark.row;
  }
  std::fill(left_out.begin() + static_cast<std::ptrdiff_t>(end), left_out.end(), true);

  const bool is_set_apart = !marked.empty() && marked.back().row == rows - 1;
  if (const Sums above = sums_above(table, rows - 1, left_out);
      !left_out.back() && above.rows >= fewest_summed &&
      (table.columns.size() > 1 || is_set_apart) &&
      above.are_in(table, rows - 1, exact_match, false)) {
    const auto up_to = [&](std::size_t row) { return lines_key(table.lines[0], table.lines[row]); };
    table.faults.push_back({table.lines.back(), 1,
                            "this row is the sum of those above it: leave it out with " +
                                up_to(rows - 2) + ", or keep it with " + up_to(rows - 1)});
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (left_out[row]) table.summaries.add(table.lines[row]);
  }
  left_out.flip();
  table.keep_rows(left_out);
}

Remainder survey_remainder(const Record& first, const Layout& layout) {
  RecordReader reader(first.text, layout.separator, first.line);
  Record above;
  std::size_t notes = 0;
  bool in_other_table = false;
  for (Record row; reader.next(row); std::swap(above, row)) {
    if (!row.comment && repeats_header(row, layout))
      return {Remainder::Kind::second_table, row.line};
    if (notes > 0 && !row.comment && !in_other_table && layout.fits(row)) {
      const bool under_header = above.width() == row.width() && has_text(above) &&
                                !holds_number(above) && (first.after_gap || notes > 1);
      if (!under_header) return {Remainder::Kind::more_rows, row.line};
      if (layout.headings.empty()) return {Remainder::Kind::second_table, above.line};
      in_other_table = true;
    }
    ++notes;
  }
  return {};
}

}  // namespace ravine::formula
