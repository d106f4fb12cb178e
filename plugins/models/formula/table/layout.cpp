// Every separator is tried with every early line as the header. The reading wins that has the most
// of the wanted headings, with numbers beneath them: a title may hold the names, but not both.
#include "table/layout.hpp"

#include <algorithm>
#include <span>
#include <tuple>

#include "table/cells.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t rows_sampled = 8;
constexpr std::size_t most_unit_rows = 3;
constexpr std::size_t bytes_sampled = 1U << 20U;

/// Where line `count` + 1 begins.
std::size_t after_lines(std::string_view text, std::size_t count) {
  std::size_t at = 0;
  for (; count > 0 && at < text.size(); --count)
    at = std::min(text.find('\n', at), text.size() - 1) + 1;
  return at;
}

std::size_t lines_in(std::string_view text) {
  return static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

/// One way to read the table, and how well it fits.
struct Reading {
  Layout layout;
  bool under_comment = false;  ///< Its header is one.
  std::size_t found = 0;       ///< Wanted columns.
  std::size_t readable = 0;    ///< Rows in a row, from the first.
  bool filled = false;         ///< One of them has a field for each column.

  /// Under a separator that it lacks, a table looks like one column, and `1,2` like a decimal.
  /// With no column found, the widest reading makes the best message.
  auto merit() const {
    return std::tuple(found > 0 && readable > 0, found, filled, readable,
                      found == 0 ? layout.width : std::min<std::size_t>(layout.width, 2));
  }
};

class Search {
 public:
  Search(std::string_view text, const Request& request) : text_(text), request_(request) {
    best_.layout.places.resize(request.columns.size());
    if (!request.lines) return;
    first_line_ = request.lines->first;
    above_ = text.substr(0, after_lines(text, first_line_ - 1));
    text_.remove_prefix(above_.size());
    text_ = text_.substr(0, after_lines(text_, request.lines->last - first_line_ + 1));
  }

  void try_separator(Separator separator) {
    separator_ = separator;
    const std::vector<Record> records = sample(text_, first_line_);
    const bool by_heading = std::any_of(request_.columns.begin(), request_.columns.end(),
                                        [](const Wanted& wanted) { return !wanted.place; });
    for (std::size_t k = 0; k < std::min(records.size(), title_limit); ++k) {
      const std::span<const Record> from_here = std::span(records).subspan(k);
      if (by_heading ? try_header(records[k], from_here.subspan(1)) : try_first_row(from_here)) {
        return;
      }
      if (k == 0 && by_heading && try_headers_above(records)) return;
    }
  }

  bool is_certain() const {
    return best_.found == request_.columns.size() && best_.readable == rows_sampled &&
           best_.filled && best_.layout.width > 1;
  }
  Layout result() && {
    best_.layout.is_delimited = request_.lines.has_value();
    return std::move(best_.layout);
  }

 private:
  std::vector<Record> sample(std::string_view text, std::size_t first_line) const {
    std::vector<Record> records;
    RecordReader reader(text.substr(0, bytes_sampled), separator_, first_line);
    for (Record record; records.size() < title_limit + rows_sampled && reader.next(record);) {
      records.push_back(record);
    }
    return records;
  }

  /// Above the chosen lines: the nearest first, and then those at the top of the file.
  bool try_headers_above(std::span<const Record> rows) {
    const std::size_t far = first_line_ - std::min(first_line_, title_limit + 1);
    for (const std::string_view text : {above_.substr(after_lines(above_, far)), above_}) {
      std::vector<Record> headers = sample(text, 1);
      for (auto header = headers.rbegin(); header != headers.rend(); ++header) {
        header->comment = false;
        if (try_header(*header, rows)) return true;
      }
    }
    return false;
  }

  // The two that follow return true once the data has begun. No later line may then be taken for
  // the start, however well it fits, or the rows before it would be lost without a word.

  bool try_header(const Record& header, std::span<const Record> rows) {
    const auto is_number = [](std::string_view f) { return f.empty() || read_cell(f).is_number(); };
    if (std::all_of(header.fields.begin(), header.fields.end(), is_number)) return false;
    const bool comments_go_on = header.comment && !rows.empty() && rows[0].comment;
    while (!rows.empty() && (rows[0].comment || is_ornament(rows[0]))) rows = rows.subspan(1);
    Layout layout;
    layout.headings = headings_of(header, separator_);
    layout.width = layout.headings.size();
    layout.places = match(layout.headings, request_.columns);
    if (count_found(layout.places) == 0 && holds_number(header)) return false;
    for (std::size_t k = 0; k < most_unit_rows && rows.size() > 1 && is_units(rows[0], layout);
         ++k) {
      do rows = rows.subspan(1);
      while (!rows.empty() && (rows[0].comment || is_ornament(rows[0])));
    }
    if (!rows.empty() && has_caption(layout, rows[0])) {
      layout.headings.erase(layout.headings.begin());
      layout.width = layout.headings.size();
      layout.places = match(layout.headings, request_.columns);
    }
    const Reading reading = judge({std::move(layout), header.comment}, rows);
    if (reading.found < request_.columns.size() || comments_go_on || rows.empty()) return false;
    // A preamble may use the columns' names in a sentence or an equation, above a line with
    // numbers.
    const bool is_prose = holds_number(header) || header.field(1) == "=" ||
                          std::any_of(rows[0].fields.begin(), rows[0].fields.end(), is_wordy);
    return reading.readable > 0 || (!is_prose && starts_data(rows[0], reading.layout));
  }

  /// Units without brackets: words or nothing under each wanted heading, but no better header.
  bool is_units(const Record& row, const Layout& layout) const {
    bool any_word = false;
    for (const auto& places : layout.places) {
      const std::string_view field = places.empty() ? "" : row.field(places[0]);
      if (!field.empty() && !is_wordy(field)) return false;
      any_word = any_word || !field.empty();
    }
    return any_word && row.width() <= layout.width &&
           count_found(match(headings_of(row, separator_), request_.columns)) <
               count_found(layout.places);
  }

  /// As `Data:` in `Data:  y  x`, which heads no column.
  bool has_caption(const Layout& layout, const Record& row) const {
    return is_blank(separator_) && layout.width == row.width() + 1 &&
           layout.headings[0].ends_with(':');
  }

  /// With no header to go by, the data begins at the first number in a wanted place, unless that
  /// is in a line of the preamble, such as `Points: 100`.
  bool try_first_row(std::span<const Record> rows) {
    const Record& row = rows[0];
    Layout layout;
    layout.separator = separator_;
    layout.width = request_.width > 0 ? request_.width : row.fields.size();
    for (const Wanted& wanted : request_.columns) layout.places.push_back({*wanted.place});
    const auto has_word = [&](const auto& places) { return is_wordy(row.field(places[0])); };
    const bool is_preamble = layout.has_width_of(row)
                                 ? std::any_of(layout.places.begin(), layout.places.end(), has_word)
                                 : std::any_of(row.fields.begin(), row.fields.end(), is_wordy);
    const auto is_stamp = [&](const auto& places) {  // A date or a time above plain numbers.
      const Cell::Form form = read_cell(row.field(places[0])).form;
      const Cell below = read_cell(rows.size() > 1 ? rows[1].field(places[0]) : "");
      return form != Cell::Form::plain && below.kind != Cell::Kind::missing && below.form != form;
    };
    if (is_preamble || std::ranges::any_of(layout.places, is_stamp) || !starts_data(row, layout))
      return false;
    judge({std::move(layout)}, rows);
    return true;
  }

  static bool starts_data(const Record& row, const Layout& layout) {
    return !row.comment &&
           std::any_of(layout.places.begin(), layout.places.end(),
                       [&](auto& places) { return read_cell(row.field(places[0])).is_number(); });
  }

  /// Counts what fits, and keeps the reading if it is the best so far.
  Reading judge(Reading reading, std::span<const Record> rows) {
    Layout& layout = reading.layout;
    layout.separator = separator_;
    if (!rows.empty()) {
      layout.body = text_.substr(static_cast<std::size_t>(rows[0].text.data() - text_.data()));
      layout.body_line = rows[0].line;
    }
    for (std::size_t w = 0; w < request_.columns.size(); ++w) {
      const auto& place = request_.columns[w].place;
      if (place) layout.places[w].assign(*place < layout.width ? 1 : 0, *place);
      if (!layout.places[w].empty()) ++reading.found;
    }
    for (const Record& row : rows) {
      if (row.comment) continue;
      if (!is_readable(row, layout)) break;
      reading.filled = reading.filled || row.fields.size() >= layout.width;
      if (++reading.readable == rows_sampled) break;
    }
    const bool plausible = reading.found > 0 || reading.readable > 0;
    // Of several comments that fit alike, the header is the one nearest to the data.
    const bool nearer = best_.under_comment && best_.layout.separator == separator_ &&
                        best_.layout.body_line == layout.body_line &&
                        reading.merit() == best_.merit();
    if (plausible && (nearer || reading.merit() > best_.merit())) best_ = reading;
    return reading;
  }

  static bool is_readable(const Record& row, const Layout& layout) {
    if (!layout.has_width_of(row)) return false;
    bool any_wanted = false;
    for (const auto& places : layout.places) {
      if (places.empty()) continue;
      any_wanted = true;
      if (read_cell(row.field(places[0])).kind == Cell::Kind::text) return false;
    }
    return holds_number(row) || (any_wanted && row.fields.size() >= layout.width);
  }

  std::string_view text_;
  std::string_view above_;  ///< Before the chosen lines.
  std::size_t first_line_ = 1;
  const Request& request_;
  Separator separator_ = Separator::comma;
  Reading best_;
};

}  // namespace

std::string lines_key(std::size_t first, std::size_t last) {
  return "`lines: [" + std::to_string(first) + ", " + std::to_string(last) + "]`";
}

std::size_t Layout::columns_found() const { return count_found(places); }

bool Layout::has_width_of(const Record& row) const {
  return row.width() == width || (row.width() < width && !is_blank(separator));
}

bool Layout::fits(const Record& row) const {
  bool any_number = false;
  for (const auto& found : places) {
    const Cell cell = read_cell(row.field(found[0]));
    if (cell.kind == Cell::Kind::text) return false;
    any_number = any_number || cell.is_number();
  }
  return any_number && has_width_of(row);
}

bool repeats_header(const Record& row, const Layout& layout) {
  if (layout.headings.empty() || row.width() > layout.width + 1) return false;
  const std::vector<std::string> headings = headings_of(row, layout.separator);
  return std::all_of(layout.places.begin(), layout.places.end(), [&](const auto& found) {
    return std::find(headings.begin(), headings.end(), layout.headings[found[0]]) != headings.end();
  });
}

Layout find_layout(std::string_view text, const Request& request) {
  Search search(text, request);
  // Of equal readings the first wins. A comma may be decimal, and a space may be in a heading.
  for (const Separator separator : {Separator::tab, Separator::semicolon, Separator::comma,
                                    Separator::bar, Separator::spaces, Separator::gaps}) {
    const Separator kind = separator == Separator::gaps ? Separator::spaces : separator;
    if (request.separator.value_or(kind) == kind && !search.is_certain()) {
      search.try_separator(separator);
    }
  }
  return std::move(search).result();
}

std::optional<std::size_t> find_late_header(std::string_view text, Request request) {
  constexpr int most_tries = 20;  // Each costs a search.
  const auto by_heading = [](const Wanted& wanted) { return !wanted.place; };
  const auto wanted = std::find_if(request.columns.begin(), request.columns.end(), by_heading);
  if (request.lines || wanted == request.columns.end()) return {};
  std::size_t end = text.size();
  // From the end, since a preamble may be full of the name, and rows of numbers are not.
  for (int tries = 0; tries < most_tries && end > 0; ++tries) {
    const std::size_t at = text.rfind(wanted->heading, end - 1);
    if (at == text.npos) break;
    end = text.rfind('\n', at) + 1;
    const std::string_view rest = text.substr(end);
    const Layout layout = find_layout(rest.substr(0, after_lines(rest, rows_sampled)), request);
    if (layout.columns_found() == request.columns.size() && !layout.body.empty()) {
      const std::size_t line = 1 + lines_in(text.substr(0, end));
      return line > title_limit || at >= bytes_sampled ? std::optional(line) : std::nullopt;
    }
  }
  return {};
}

}  // namespace ravine::formula
