// Every separator is tried with every early line as the header. The reading wins that has the most
// of the wanted headings, with numbers beneath them: a title may hold the names, but not both.
#include "table/layout.hpp"

#include <algorithm>
#include <span>
#include <tuple>
#include <unordered_map>

#include "language/unicode.hpp"
#include "table/cells.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t rows_sampled = 8;
constexpr std::size_t bytes_sampled = 1U << 20U;

using Places = std::vector<std::vector<std::size_t>>;

bool is_unit(std::string_view field) {
  return (field.starts_with('(') && field.ends_with(')')) ||
         (field.starts_with('[') && field.ends_with(']'));
}

/// A rule, or units in brackets, between the header and the data.
bool is_ornament(const Record& record) {
  return std::all_of(record.fields.begin(), record.fields.end(), [](std::string_view field) {
    return field.empty() || is_unit(field) ||
           (field.size() > 1 && field.find_first_not_of("-=_:+ ") == field.npos);
  });
}

bool holds_number(const Record& record) {
  return std::any_of(record.fields.begin(), record.fields.end(),
                     [](std::string_view field) { return read_cell(field).is_number(); });
}

std::vector<std::string> headings_of(const Record& header, Separator separator) {
  const bool by_blanks = is_blank(separator);
  std::vector<std::string> headings;
  for (const std::string_view field : header.fields) {
    if (by_blanks && is_unit(field) && !headings.empty()) {
      headings.back().append(" ").append(field);
    } else {
      headings.emplace_back(field);
    }
  }
  return headings;
}

/// Gives headings to the wanted columns: first those written just so, then those that differ in
/// spaces and units, then in case. A heading that is taken is not offered again more loosely.
Places match(const std::vector<std::string>& headings, const std::vector<Wanted>& wanted) {
  using Spelling = std::string (*)(std::string_view);
  constexpr Spelling spellings[] = {
      canonical, name_in, [](std::string_view text) { return lower_case(name_in(text)); }};
  Places places(wanted.size());
  std::vector<bool> taken(headings.size());
  for (const Spelling spelling : spellings) {
    std::unordered_map<std::string, std::vector<std::size_t>> offered;
    for (std::size_t k = 0; k < headings.size(); ++k) {
      if (!taken[k]) offered[spelling(headings[k])].push_back(k);
    }
    offered.erase("");
    for (std::size_t w = 0; w < wanted.size(); ++w) {
      if (!places[w].empty() || wanted[w].place) continue;
      if (const auto found = offered.find(spelling(wanted[w].heading)); found != offered.end()) {
        places[w] = found->second;
        for (const std::size_t k : places[w]) taken[k] = true;
      }
    }
  }
  return places;
}

/// One way to read the table, and how well it fits.
struct Reading {
  Layout layout;
  bool under_comment = false;  ///< Its header is one.
  std::size_t found = 0;       ///< Wanted columns.
  std::size_t readable = 0;    ///< Rows in a row, from the first.

  /// Under a separator that it lacks, a table looks like one column, and `1,2` like a decimal.
  /// With no column found, the widest reading makes the best message.
  auto merit() const {
    return std::tuple(found > 0 && readable > 0, found, readable,
                      found == 0 ? layout.width : std::min<std::size_t>(layout.width, 2));
  }
};

class Search {
 public:
  Search(std::string_view text, const Request& request) : text_(text), request_(request) {
    best_.layout.places.resize(request.columns.size());
  }

  void try_separator(Separator separator) {
    separator_ = separator;
    const std::vector<Record> records = sample();
    const bool by_heading = std::any_of(request_.columns.begin(), request_.columns.end(),
                                        [](const Wanted& wanted) { return !wanted.place; });
    for (std::size_t k = 0; k < std::min(records.size(), title_limit); ++k) {
      const std::span<const Record> from_here = std::span(records).subspan(k);
      if (by_heading ? try_header(records[k], from_here.subspan(1)) : try_first_row(from_here)) {
        return;
      }
    }
  }

  bool is_certain() const {
    return best_.found == request_.columns.size() && best_.readable == rows_sampled &&
           best_.layout.width > 1;
  }
  Layout result() && { return std::move(best_.layout); }

 private:
  std::vector<Record> sample() const {
    std::vector<Record> records;
    RecordReader reader(text_.substr(0, bytes_sampled), separator_);
    for (Record record; records.size() < title_limit + rows_sampled && reader.next(record);) {
      records.push_back(record);
    }
    return records;
  }

  // These two return true once the data has begun. No later line may then be taken for the start,
  // however well it fits, or the rows before it would be lost without a word.

  bool try_header(const Record& header, std::span<const Record> rows) {
    const auto is_number = [](std::string_view f) { return f.empty() || read_cell(f).is_number(); };
    if (std::all_of(header.fields.begin(), header.fields.end(), is_number)) return false;
    const bool comments_go_on = header.comment && !rows.empty() && rows[0].comment;
    while (!rows.empty() && (rows[0].comment || is_ornament(rows[0]))) rows = rows.subspan(1);
    Layout layout;
    layout.headings = headings_of(header, separator_);
    layout.width = layout.headings.size();
    layout.places = match(layout.headings, request_.columns);
    const auto is_found = [](const auto& places) { return !places.empty(); };
    if (std::none_of(layout.places.begin(), layout.places.end(), is_found) &&
        holds_number(header)) {
      return false;
    }
    const Reading reading = judge({std::move(layout), header.comment}, rows);
    return reading.found == request_.columns.size() && !comments_go_on && !rows.empty() &&
           (reading.readable > 0 || starts_data(rows[0], reading.layout));
  }

  /// With no header to go by, the data begins at the first number in a wanted place.
  bool try_first_row(std::span<const Record> rows) {
    Layout layout;
    layout.width = request_.width > 0 ? request_.width : rows[0].fields.size();
    for (const Wanted& wanted : request_.columns) layout.places.push_back({*wanted.place});
    if (!starts_data(rows[0], layout)) return false;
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
      if (!is_readable(row, layout) || ++reading.readable == rows_sampled) break;
    }
    const bool plausible = reading.found > 0 || reading.readable > 0;
    // Of several comments that fit alike, the header is the one nearest to the data.
    const bool nearer = best_.under_comment && best_.layout.separator == separator_ &&
                        best_.layout.body_line == layout.body_line &&
                        reading.merit() == best_.merit();
    if (plausible && (nearer || reading.merit() > best_.merit())) best_ = reading;
    return reading;
  }

  bool is_readable(const Record& row, const Layout& layout) const {
    const bool by_blanks = is_blank(separator_);
    if (row.width() > layout.width || (by_blanks && row.width() < layout.width)) return false;
    bool any_wanted = false;
    for (const auto& places : layout.places) {
      if (places.empty()) continue;
      any_wanted = true;
      if (read_cell(row.field(places[0])).kind == Cell::Kind::text) return false;
    }
    return holds_number(row) || (any_wanted && row.fields.size() >= layout.width);
  }

  std::string_view text_;
  const Request& request_;
  Separator separator_ = Separator::comma;
  Reading best_;
};

}  // namespace

std::string name_in(std::string_view heading) {
  heading = heading.substr(0, heading.find_first_of("([{,/", 1));
  std::string name;
  bool gap = false;
  for (Character c; c = first_character(heading), c.bytes > 0; heading.remove_prefix(c.bytes)) {
    const bool kept = is_letter(c.code) || is_digit(c.code);
    const bool arithmetic =
        std::u32string_view(U"^*+|²³").find(c.code) != std::u32string_view::npos;
    if (arithmetic || (name.empty() && is_minus(c.code)))
      return "";  // A column of x² is not one of x.
    if (kept) name.append(gap && !name.empty() ? "_" : "").append(heading.substr(0, c.bytes));
    gap = !kept;
  }
  return canonical(name);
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

}  // namespace ravine::formula
