#include "problem/data.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "problem/table_file.hpp"

namespace ravine::formula {
namespace {

std::vector<std::string> named(std::vector<std::string> headings) {
  std::erase(headings, "");
  return headings;
}

/// `y, mm` over `1,5` is two columns, or one with its unit and decimal commas.
bool may_be_one_column(std::string_view text, Request request, const Layout& layout) {
  if (request.separator || request.columns.size() != 1) return false;
  if (layout.separator != Separator::comma || layout.headings.size() != 2) return false;
  request.separator = Separator::semicolon;
  const Layout other = find_layout(text, request);
  if (other.headings.size() != 1 || other.places[0].size() != 1) return false;
  return other.headings[0].find(", ") != std::string::npos &&
         other.body.find(',') != std::string::npos &&
         read_table(other, {Mark::comma}).faults.empty();
}

}  // namespace

std::vector<std::string> table_keys(std::vector<std::string> more) {
  more.insert(more.begin(), "data");
  more.insert(more.end(),
              {"columns", "where", "lines", "sheet", "separator", "decimal", "dates", "encoding"});
  return more;
}

Data::Data(Reader& reader, Node path, const Reader::Keys* keys)
    : reader_(reader), path_(path), keys_(keys) {
  if (keys == nullptr) return;
  reader.attempt([this] { read_columns_key(); });
  if (key("lines") && !reader.attempt([this] { read_lines_key(); })) path_ = Node();
  constexpr Separator separators[] = {Separator::comma, Separator::semicolon, Separator::tab,
                                      Separator::spaces, Separator::bar};
  if (const auto k = keys->choice("separator", {"comma", "semicolon", "tab", "spaces", "bar"})) {
    request_.separator = separators[*k];
  }
  if (const auto k = keys->choice("decimal", {"point", "comma"})) {
    conventions_.decimal = *k == 0 ? Mark::point : Mark::comma;
  }
  if (const auto k = keys->choice("dates", {"day-first", "month-first"})) {
    conventions_.dates = *k == 0 ? DateOrder::day_first : DateOrder::month_first;
  }
}

void Data::read_lines_key() {
  const Node lines = key("lines");
  if (!lines.is_list() || lines.size() != 2) {
    lines.reject("`lines` takes the first and the last line of the rows, as in `[61, 310]`");
  }
  request_.lines = {lines.item(0).count(), lines.item(1).count()};
  if (request_.lines->first < 1) lines.item(0).reject("lines are numbered from 1");
  if (request_.lines->last < request_.lines->first) {
    lines.item(1).reject("the last line comes before the first; swap them");
  }
}

/// A list names the columns in order. A map gives each name a heading, or a number from 1.
void Data::read_columns_key() {
  const Node columns = key("columns");
  if (columns.is_scalar()) {
    columns.reject("`columns` takes a list of names, `[x, y]`, or a map, `{t: Time (s), y: 3}`");
  }
  if (columns.size() > column_limit) columns.reject("there are too many columns here");
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Node item = columns.item(k);
    const Node name = columns.is_map() ? columns.key(k) : item;
    if (!name || name.text() == "_") continue;
    if (!item.is_scalar()) name.reject("expected a heading, or a column's number");
    Wanted wanted{std::string(trim(item.text()))};
    if (columns.is_list()) wanted.place = k;
    if (columns.is_map() && item.is_number()) {
      if (item.number() < 1) item.reject("columns are numbered from 1");
      wanted.place = item.count() - 1;
    }
    const ColumnUse use{parse_heading(name).name, item, 0};
    const auto same = [&](const auto& other) { return other.first.name == use.name; };
    if (std::any_of(declared_.begin(), declared_.end(), same)) {
      name.reject(quote(use.name) + " names two columns; write `_` for one that is not used");
    }
    declared_.emplace_back(use, wanted);
  }
  if (columns.is_list()) request_.width = columns.size();
}

const ColumnUse* Data::declared(const std::string& name) const {
  for (const auto& column : declared_) {
    if (column.first.name == name) return &column.first;
  }
  return nullptr;
}

std::optional<Table> Data::load(std::vector<ColumnUse> uses, std::span<const Syntax> formulas) {
  if (!path_) return {};
  uses_ = std::move(uses);
  for (const ColumnUse& use : uses_) {
    const auto is_it = [&](const auto& column) { return column.first.name == use.name; };
    const auto found = std::find_if(declared_.begin(), declared_.end(), is_it);
    if (found == declared_.end() && names_all_columns()) {
      use.source.reject(quote(use.name) + " is not among the `columns` of " + name(), use.offset);
    }
    request_.columns.push_back(found != declared_.end() ? found->second : Wanted{use.name});
  }
  const TableFile file(reader_.setup, path_, key("encoding"), key("sheet"), request_);
  if (!file) {
    reader_.note_fault();
    return {};
  }
  sheet_ = file.sheet();
  const Layout& layout = file.layout();
  std::vector<std::string> told;
  for (const Syntax& formula : formulas) check_clashes(formula, layout, told);
  if (!check_places(file) || !told.empty()) return {};
  if (uses_.empty()) {
    if (reader_.has_faults()) return {};
    (formulas.empty() ? path_ : formulas[0].source)
        .reject("this formula uses no column of the data");
  }
  if (may_be_one_column(file.text(), request_, layout)) {
    path_.reject(
        "this table may have two columns, or one with decimal commas: add "
        "`separator: comma` for two, `separator: semicolon` for one");
  }

  Table table = read_table(layout, conventions_);
  for (const TableFault& fault : table.faults) complain(fault.line, fault.column, fault.message);
  if (!table.faults.empty()) return {};
  report_reading(layout, table);
  return table;
}

void Data::drop_incomplete_rows(Table& table, const std::string& purpose) const {
  std::vector<bool> complete(table.lines.size(), true);
  Omission incomplete;
  for (const Vector& column : table.columns) {
    for (std::size_t row = 0; row < column.size(); ++row) {
      if (!std::isnan(column[row]) || !complete[row]) continue;
      complete[row] = false;
      incomplete.add(table.lines[row]);
    }
  }
  if (incomplete.count > 0) table.keep_rows(complete);
  warn(incomplete, "skipped", "with an empty or NA cell" + purpose);
  if (table.lines.empty()) {
    path_.reject("the table has no row with a number in each column used" + purpose);
  }
}

bool Data::check_places(const TableFile& file) {
  const Layout& layout = file.layout();
  if (layout.columns_found() < uses_.size()) {
    if (const auto line = find_late_header(file.text(), request_)) {
      const auto last = std::count(file.text().begin(), file.text().end() - 1, '\n') + 1;
      path_.reject("the header, on line " + std::to_string(*line) +
                   ", is beyond the limit of the first 1,000 lines and the first MiB: add " +
                   lines_key(*line, static_cast<std::size_t>(last)));
    }
  }
  if (layout.width == 0 && !uses_.empty()) {
    const std::string where =
        request_.lines ? " in these `lines`" : " within the limit of the first 1,000 lines";
    path_.reject(
        request_.columns[0].place
            ? "found no rows of numbers" + where
            : "found no header with " + quote(request_.columns[0].heading) +
                  " above rows of numbers" + where +
                  "; if the table has none, name its columns in order, as in `columns: [x, y]`");
  }
  bool all_found = true;
  for (std::size_t w = 0; w < uses_.size(); ++w) {
    const std::vector<std::size_t>& places = layout.places[w];
    if (places.size() == 1) continue;
    all_found = false;
    const ColumnUse& use = uses_[w];
    reader_.complain(
        use.source,
        places.empty()
            ? describe_missing(w, layout)
            : quote(use.name) + " may be column " + std::to_string(places[0] + 1) + " or " +
                  std::to_string(places[1] + 1) + ": choose one, as in " +
                  quote("columns: {" + use.name + ": " + std::to_string(places[0] + 1) + '}'),
        use.offset);
  }
  return all_found;
}

std::string Data::describe_missing(std::size_t column, const Layout& layout) const {
  const Wanted& wanted = request_.columns[column];
  if (wanted.place) return "the table has only " + std::to_string(layout.width) + " columns";
  const std::string all =
      (sheet_ ? "; the sheet " + quote(*sheet_) + " has " : "; the table has ") +
      listed(named(layout.headings), "and");
  if (wanted.heading != uses_[column].name) return "no column " + quote(wanted.heading) + all;
  std::vector<std::string> names(layout.headings.size());
  std::transform(layout.headings.begin(), layout.headings.end(), names.begin(), name_in);
  return "unknown name " + quote(wanted.heading) + ": it is no variable, constant or column" + all +
         reader_.scope.suggest(wanted.heading, named(names));
}

/// A name that is both defined and a heading could mean either.
void Data::check_clashes(const Syntax& syntax, const Layout& layout,
                         std::vector<std::string>& told) {
  for (const Syntax& operand : syntax.operands) check_clashes(operand, layout, told);
  if (syntax.kind != Syntax::Kind::name || syntax.symbol == nullptr ||
      syntax.symbol->kind == Symbol::Kind::column)
    return;
  if (syntax.symbol->kind == Symbol::Kind::state) return;  // In `A == A(t)`, one is the column.
  const auto& headings = layout.headings;
  const auto is_name = [&](const auto& column) { return column.first.name == syntax.name; };
  const auto is_renamed = [&](const auto& column) { return column.second.heading == syntax.name; };
  const bool is_heading =
      std::find(headings.begin(), headings.end(), syntax.name) != headings.end();
  const bool clashes = std::any_of(declared_.begin(), declared_.end(), is_name) ||
                       (is_heading && std::none_of(declared_.begin(), declared_.end(), is_renamed));
  if (!clashes || std::find(told.begin(), told.end(), syntax.name) != told.end()) return;
  told.push_back(syntax.name);
  reader_.complain(syntax.source,
                   quote(syntax.name) + " is both " + describe(syntax.symbol->kind) +
                       " and a column of the data: rename one; for the column, write " +
                       quote("columns: {new_name: " + syntax.name + '}'),
                   syntax.offset);
}

void Data::complain(std::size_t line, std::size_t column, const std::string& message) const {
  const auto path = std::filesystem::path(reader_.setup.folder()) / path_.text();
  reader_.complain_in_file(path.lexically_normal(), line, sheet_ ? 1 : column,
                           sheet_ ? "in the sheet " + quote(*sheet_) + ", " + message : message);
}

void Data::report_reading(const Layout& layout, const Table& table) const {
  std::string text = name() + ": " + std::to_string(table.lines.size()) + " rows from line " +
                     std::to_string(layout.body_line);
  if (sheet_) text += " of the sheet " + quote(*sheet_);
  for (std::size_t w = 0; w < uses_.size(); ++w) {
    text += "; " + quote(uses_[w].name) + " is column " + std::to_string(layout.places[w][0] + 1);
  }
  reader_.setup.log(text);
  warn(table.commented, "skipped", "marked as a comment");
  warn(table.summaries, "skipped", "of totals, means or the like");
  warn(table.like_summaries, "kept", "labelled as a total or a mean");
  if (table.notes_line > 0) {
    reader_.setup.warn(name() + ": the table ends above line " + std::to_string(table.notes_line) +
                       ", and the rest was not read; `lines` chooses other rows");
  }
  if (table.midnight_line > 0) {
    reader_.setup.warn(name() + ": the clock falls back on line " +
                       std::to_string(table.midnight_line) +
                       "; if a new day begins there, write the date before each time");
  }
}

void Data::warn(const Omission& omission, const char* verb, const std::string& reason) const {
  if (omission.count == 0) return;
  const bool one = omission.count == 1;
  reader_.setup.warn(
      name() + ": " + verb + ' ' + std::to_string(omission.count) + (one ? " row " : " rows ") +
      reason + (one ? ", on line " : ", the first on line ") + std::to_string(omission.first_line));
}

}  // namespace ravine::formula
