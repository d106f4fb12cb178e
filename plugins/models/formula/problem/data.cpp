#include "problem/data.hpp"

#include <algorithm>
#include <filesystem>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t column_limit = 10'000;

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
         other.body.find(',') != std::string::npos && read_table(other, Mark::comma).faults.empty();
}

}  // namespace

Data::Data(Reader& reader, const Reader::Keys& keys, std::size_t n)
    : reader_(reader), keys_(keys), n_(n) {
  reader.attempt([this] { read_columns_key(); });
  constexpr Separator separators[] = {Separator::comma, Separator::semicolon, Separator::tab,
                                      Separator::spaces, Separator::bar};
  if (const auto k = keys.choice("separator", {"comma", "semicolon", "tab", "spaces", "bar"})) {
    request_.separator = separators[*k];
  }
  reader.fallback = [this](const Syntax& name) -> const Symbol* {
    for (const auto& [use, wanted] : declared_) {
      if (use.name == name.name) return add_column(use, wanted);
    }
    if (request_.width > 0 || !name.operands.empty()) return nullptr;
    return add_column({name.name, name.source, name.offset}, {name.name});
  };
}

/// A list names the columns in order. A map gives each name a heading, or a number from 1.
void Data::read_columns_key() {
  const Node columns = keys_["columns"];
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
    const Use use{parse_heading(name).name, item, 0};
    const auto same = [&](const auto& other) { return other.first.name == use.name; };
    if (std::any_of(declared_.begin(), declared_.end(), same)) {
      name.reject(quote(use.name) + " names two columns; write `_` for one that is not used");
    }
    declared_.emplace_back(use, wanted);
  }
  if (columns.is_list()) request_.width = columns.size();
}

const Symbol* Data::add_column(const Use& use, Wanted wanted) {
  if (uses_.size() == column_limit) {
    use.source.reject("a fit may use at most " + std::to_string(column_limit) + " columns");
  }
  Symbol& symbol = reader_.scope.define(use.name, Symbol::Kind::column);
  symbol.quantity.term = reader_.graph.input(n_ + uses_.size());
  uses_.push_back(use);
  request_.columns.push_back(std::move(wanted));
  return &symbol;
}

bool Data::load(const Syntax& formula, Fit& fit) {
  const Node path = keys_["data"];
  if (!path) return false;
  const std::string encoding(keys_["encoding"] ? keys_["encoding"].text() : "");
  const auto text = reader_.setup.read_text(path, encoding.empty() ? nullptr : encoding.c_str());
  const auto decimal = keys_.choice("decimal", {"point", "comma"});
  if (!text) {
    reader_.note_fault();
    return false;
  }

  const Layout layout = find_layout(*text, request_);
  std::vector<std::string> told;
  check_clashes(formula, layout, told);
  if (!check_places(layout) || !told.empty()) return false;
  if (uses_.empty()) {
    if (!reader_.has_faults()) formula.reject("this formula uses no column of the data");
    return false;
  }

  if (may_be_one_column(*text, request_, layout)) {
    path.reject(
        "this table may have two columns, or one with decimal commas: add "
        "`separator: comma` for two, `separator: semicolon` for one");
  }
  Table table = read_table(layout, !decimal        ? Mark::none
                                   : *decimal == 0 ? Mark::point
                                                   : Mark::comma);
  for (const TableFault& fault : table.faults) complain(fault.line, fault.column, fault.message);
  if (!table.faults.empty()) return false;
  warn(table.incomplete, "with an empty or NA cell");
  warn(table.commented, "marked as a comment");
  if (table.lines.empty()) path.reject("the table has no row with a number in each column used");
  log_reading(layout, table.lines.size());
  for (const Use& use : uses_) fit.names.push_back(use.name);
  fit.columns = std::move(table.columns);
  fit.lines = std::move(table.lines);
  return true;
}

bool Data::check_places(const Layout& layout) {
  if (layout.width == 0 && !uses_.empty()) {
    keys_["data"].reject(
        request_.columns[0].place
            ? "found no rows of numbers in this file"
            : "found no header with " + quote(request_.columns[0].heading) +
                  " above rows of numbers; if the table has none, name its columns in order, "
                  "as in `columns: [x, y]`");
  }
  bool all_found = true;
  for (std::size_t w = 0; w < uses_.size(); ++w) {
    const std::vector<std::size_t>& places = layout.places[w];
    if (places.size() == 1) continue;
    all_found = false;
    const Use& use = uses_[w];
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
  const std::string all = "; the table has " + listed(named(layout.headings), "and");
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
  if (syntax.symbol == nullptr || syntax.symbol->kind == Symbol::Kind::column) return;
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

void Data::complain(std::size_t line, std::size_t column, const std::string& message) {
  const auto path = std::filesystem::path(reader_.setup.folder()) / keys_["data"].text();
  reader_.complain_in_file(path.lexically_normal(), line, column, message);
}

void Data::log_reading(const Layout& layout, std::size_t rows) const {
  std::string text = std::string(keys_["data"].text()) + ": " + std::to_string(rows) +
                     " rows from line " + std::to_string(layout.body_line);
  for (std::size_t w = 0; w < uses_.size(); ++w) {
    text += "; " + quote(uses_[w].name) + " is column " + std::to_string(layout.places[w][0] + 1);
  }
  reader_.setup.log(text);
}

void Data::warn(const Omission& omission, const std::string& reason) const {
  if (omission.count == 0) return;
  const bool one = omission.count == 1;
  reader_.setup.warn(std::string(keys_["data"].text()) + ": skipped " +
                     std::to_string(omission.count) + (one ? " row " : " rows ") + reason +
                     (one ? ", on line " : ", the first on line ") +
                     std::to_string(omission.first_line));
}

}  // namespace ravine::formula
