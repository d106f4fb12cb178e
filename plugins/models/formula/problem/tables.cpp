#include "problem/tables.hpp"

#include <algorithm>
#include <map>
#include <ravine/text.hpp>
#include <set>

#include "language/unicode.hpp"
#include "problem/data.hpp"

namespace ravine::formula {
namespace {

class NamedTables {
 public:
  explicit NamedTables(Reader& reader) : reader_(reader) {
    const Node problem = reader.setup.problem();
    for (const Entry& entry : reader.entries(problem["tables"])) {
      reader.attempt([&] {
        const Heading heading = parse_heading(entry.key);
        if (!heading.ranges.empty()) entry.key.reject("a table's name takes no range");
        tables_[heading.name].source = entry.value;
        reader.scope.tables.insert(heading.name);
      });
    }
    for (const char* section : {"constants", "let", "ode", "minimize", "maximize", "residuals",
                                "equations", "fit", "criteria", "subject_to"}) {
      find_uses(problem[section]);
    }
  }

  /// The column that `name` stands for, or null if it is no table's.
  const Symbol* operator()(const Syntax& name) {
    const std::size_t dot = name.name.find('.');
    if (dot == std::string::npos) return nullptr;
    const auto found = tables_.find(name.name.substr(0, dot));
    if (found == tables_.end()) {
      const std::vector names(reader_.scope.tables.begin(), reader_.scope.tables.end());
      name.reject("there is no table " + quote(name.name.substr(0, dot)) +
                  did_you_mean(name.name.substr(0, dot), names));
    }
    if (!std::exchange(found->second.is_read, true)) load(found->first, found->second);
    const Symbol* column = reader_.scope.find(name.name);
    if (column == nullptr)
      name.reject("a table's `where` names its columns bare, as " +
                  quote(name.name.substr(dot + 1)));
    return column;
  }

 private:
  struct Source {
    Node source;
    std::vector<ColumnUse> uses;
    std::set<std::string> names;
    bool is_read = false;
  };

  /// The columns that are used are what finds a table's header, so all must be known at once.
  void find_uses(Node node) {
    if (node.is_scalar()) note(free_names(node));
    for (std::size_t k = 0; k < node.size(); ++k) {
      const Node key = node.is_map() ? node.key(k) : Node();
      if (key.is_scalar() && key.text().find('=') != std::string_view::npos) note_ranges(key);
      if (!is_path(node, key)) find_uses(node.item(k));
    }
  }

  /// In a fit, `data: obs.csv` is no column of `obs`.
  static bool is_path(Node map, Node key) {
    return key.is_scalar() && map["formula"] &&
           (key.text() == "data" || key.text() == "columns" || key.text() == "sheet");
  }

  void note_ranges(Node key) {
    try {
      note(free_names(Node(), parse_heading(key).ranges));
    } catch (const BadInput&) {
      // It is reported in its turn.
    }
  }

  void note(const std::vector<Syntax>& names) {
    for (const Syntax& name : names) {
      const std::size_t dot = name.name.find('.');
      const auto found =
          dot == std::string::npos ? tables_.end() : tables_.find(name.name.substr(0, dot));
      if (found == tables_.end() || !found->second.names.insert(name.name).second) continue;
      found->second.uses.push_back({name.name.substr(dot + 1), name.source, name.offset});
    }
  }

  void load(const std::string& name, const Source& table) {
    std::optional<std::vector<Vector>> columns;
    const bool was_within_time = std::exchange(reader_.scope.is_within_time, false);
    if (table.source)
      reader_.attempt([&] { columns = read_columns(reader_, table.source, table.uses); });
    reader_.scope.is_within_time = was_within_time;
    for (std::size_t k = 0; k < table.uses.size(); ++k) {
      Symbol& symbol =
          reader_.scope.define(name + '.' + table.uses[k].name, Symbol::Kind::constant);
      symbol.state = columns ? Symbol::State::ready : Symbol::State::broken;
      symbol.quantity.is_list = true;
      if (!columns) continue;
      symbol.quantity.items.reserve((*columns)[k].size());
      for (const double value : (*columns)[k]) symbol.quantity.items.push_back({value});
    }
  }

  Reader& reader_;
  std::map<std::string, Source> tables_;
};

}  // namespace

void declare_tables(Reader& reader) {
  const Node tables = reader.setup.problem()["tables"];
  if (tables && !tables.is_map()) {
    return reader.complain(tables,
                           "`tables` takes a map, with a line such as `obs: waits.csv` for each");
  }
  if (tables) reader.scope.table_column = NamedTables(reader);
}

}  // namespace ravine::formula
