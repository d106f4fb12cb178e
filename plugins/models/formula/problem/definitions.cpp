#include "problem/definitions.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "language/unicode.hpp"
#include "problem/ode.hpp"
#include "problem/tables.hpp"
#include "problem/vectors.hpp"

namespace ravine::formula {
namespace {

using Inputs = std::map<std::string, Quantity>;

/// Gathers `x[1]`, `x[2]`, ... into the vector `x`, and `x[1][1]`, `x[1][2]`, ... into a matrix.
Inputs gather(Graph& graph, const std::vector<Variable>& variables) {
  Inputs inputs;
  std::string_view previous;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::string_view name = variables[k].name;
    std::size_t bracket = name.ends_with(']') ? name.find('[') : name.npos;
    Quantity* quantity = &inputs[canonical(name.substr(0, bracket))];
    while (bracket != name.npos) {
      bracket = name.find('[', bracket + 1);
      const bool in_same_row = bracket != name.npos && !quantity->items.empty() &&
                               previous.starts_with(name.substr(0, bracket));
      quantity->is_list = true;
      quantity = in_same_row ? &quantity->items.back() : &quantity->items.emplace_back();
    }
    quantity->term = graph.input(k);
    previous = name;
  }
  return inputs;
}

/// Reads `constants` or `let`, in which each definition may use those above it.
class Section {
 public:
  Section(Reader& reader, const char* key, Symbol::Kind kind) : reader_(reader), kind_(kind) {
    const Node section = reader.setup.problem()[key];
    if (section && !section.is_map()) {
      reader.complain(section, quote(key) + " takes a map, with a line `name: formula` for each");
      return;
    }
    for (const Entry& entry : reader.entries(section)) {
      reader.attempt([&] { definitions_.push_back({entry, parse_heading(entry.key)}); });
    }
    for (std::size_t k = 0; k < definitions_.size(); ++k)
      places_.emplace(definitions_[k].heading.name, k);
  }

  bool defines(const std::string& name) const { return places_.contains(name); }

  /// A name in `given` has the quantity there, in place of its own. Other unknown names go to
  /// `fallback`.
  void define_all(Inputs& given, const Scope::Fallback& fallback) {
    const Scope::Fallback usual = reader_.fallback;
    for (std::size_t first = 0; first < definitions_.size();) {
      const std::string& name = definitions_[first].heading.name;
      reader_.fallback = [&](const Syntax& used) {
        if (defines(used.name)) used.reject(out_of_order(name, used.name));
        return fallback(used);
      };
      if (auto freed = given.extract(name)) {
        reader_.scope.define(name, kind_).quantity = std::move(freed.mapped());
        ++first;
        continue;
      }
      const std::size_t end = end_of_recurrence(first);
      define_or_break(std::span(definitions_).subspan(first, end - first));
      first = end;
    }
    reader_.fallback = usual;
  }

 private:
  struct Definition {
    Entry entry;
    Heading heading;
  };

  /// `beside` are about to be defined too.
  bool is_new(const Definition& definition, std::span<const VectorDefinition> beside) {
    const std::string& name = definition.heading.name;
    const Symbol* earlier = reader_.scope.find(name);
    const bool is_twin =
        std::ranges::any_of(beside, [&](auto& other) { return other.heading->name == name; });
    if (!is_twin && (earlier == nullptr || earlier->kind == Symbol::Kind::built_in)) return true;
    reader_.complain(definition.entry.key, quote(name) + " is already " +
                                               describe(is_twin ? kind_ : earlier->kind) +
                                               ": choose another name");
    return false;
  }

  /// Vectors that stand next to each other may use each other's earlier items. Returns the place
  /// after the last one that is needed for that at `first`.
  std::size_t end_of_recurrence(std::size_t first) const {
    std::size_t end = first + 1;
    for (std::size_t k = first; k < end; ++k) {
      if (definitions_[k].heading.ranges.empty()) return first + 1;
      for (const Syntax& used : names_in(definitions_[k])) {
        const auto place = places_.find(used.name);
        if (place != places_.end() && reader_.scope.find(used.name) == nullptr)
          end = std::max(end, place->second + 1);
      }
    }
    return end;
  }

  static std::vector<Syntax> names_in(const Definition& definition) {
    return free_names(definition.entry.value, definition.heading.ranges);
  }

  void define_or_break(std::span<Definition> group) {
    std::vector<VectorDefinition> fresh;
    for (Definition& definition : group) {
      if (is_new(definition, fresh)) fresh.push_back({&definition.heading, definition.entry.value});
    }
    if (fresh.empty()) return;
    const bool good = reader_.attempt([&] {
      if (!group[0].heading.ranges.empty()) return define_vectors(reader_, kind_, fresh);
      if (may_be_text(group[0].entry.value)) return define_formula_or_text(group[0]);
      Symbol symbol{kind_};
      symbol.quantity = read_quantity(group[0].entry.value, symbol);
      reader_.scope.define(group[0].heading.name, kind_) = std::move(symbol);
    });
    if (good) return;
    for (const VectorDefinition& each : fresh)
      reader_.scope.define(each.heading->name, kind_).state = Symbol::State::broken;
  }

  /// A `model` may take a constant as it is written, such as the name of a mesh.
  bool may_be_text(Node value) const {
    return kind_ == Symbol::Kind::constant && value.is_scalar() && reader_.setup.problem()["model"];
  }

  void define_formula_or_text(const Definition& definition) {
    Symbol symbol{kind_};
    std::vector<BadInput> faults;
    try {
      Syntax formula = parse_formula(definition.entry.value);
      std::vector<std::string> indices;
      if (reader_.scope.bind(formula, indices, reader_.fallback, faults)) {
        symbol.quantity = defined_value(reader_, kind_, formula);
        symbol.is_complex = formula.is_complex;
      } else {
        symbol.state = Symbol::State::broken;
      }
    } catch (const BadInput& fault) {
      faults.push_back(fault);
    }
    if (!faults.empty()) symbol = {kind_, Symbol::State::text, {}, faults[0].what()};
    reader_.scope.define(definition.heading.name, kind_) = std::move(symbol);
  }

  /// Notes in `symbol` what kinds of value it holds.
  Quantity read_quantity(Node node, Symbol& symbol) {
    if (!node.is_list()) {
      const Syntax formula = reader_.read(node);
      symbol.is_complex = symbol.is_complex || formula.is_complex;
      symbol.is_timed = symbol.is_timed || formula.is_timed;
      return defined_value(reader_, kind_, formula);
    }
    Quantity list{0, true};
    list.items.reserve(node.size());
    for (const Entry& entry : reader_.entries(node))
      list.items.push_back(read_quantity(entry.value, symbol));
    return list;
  }

  std::string out_of_order(const std::string& name, const std::string& used) const {
    if (used == name) return quote(name) + " is circular: it is defined by itself";
    const auto is_vector = [&](auto& of) {
      return !definitions_[places_.at(of)].heading.ranges.empty();
    };
    if (leads_to(used, name) && is_vector(name) && is_vector(used)) {
      return quote(name) + " and " + quote(used) +
             " use each other, so only vectors may stand between them";
    }
    if (leads_to(used, name)) {
      return quote(name) + " and " + quote(used) + " are circular: each needs the other. Make " +
             "one a variable, and state its formula as a constraint";
    }
    return quote(used) + " is defined further down: move it above " + quote(name);
  }

  bool leads_to(const std::string& start, const std::string& goal) const {
    std::set<std::string> seen;
    for (std::vector<std::string> open{start}; !open.empty();) {
      const std::string name = std::move(open.back());
      open.pop_back();
      if (name == goal) return true;
      if (!defines(name) || !seen.insert(name).second) continue;
      for (const Syntax& used : names_in(definitions_[places_.at(name)])) open.push_back(used.name);
    }
    return false;
  }

  Reader& reader_;
  Symbol::Kind kind_;
  std::vector<Definition> definitions_;
  std::map<std::string, std::size_t> places_;
};

}  // namespace

void read_definitions(Reader& reader, const std::vector<Variable>& variables) {
  Inputs inputs = gather(reader.graph, variables);
  declare_tables(reader);
  Section constants(reader, "constants", Symbol::Kind::constant);
  Section lets(reader, "let", Symbol::Kind::let);

  constants.define_all(inputs, [&](const Syntax& used) -> const Symbol* {
    if (!inputs.contains(used.name) && !lets.defines(used.name)) return nullptr;
    used.reject("a constant cannot use " + quote(used.name) + ": move this one under `let`");
  });
  for (auto& [name, quantity] : inputs) {
    reader.scope.define(name, Symbol::Kind::variable).quantity = std::move(quantity);
  }
  reader.scope.is_within_time = true;
  if (Reader::Keys::key_in(reader.setup.problem(), "ode"))
    reader.ode = std::make_shared<OdeReader>(reader);
  Inputs none;
  lets.define_all(none, Scope::Fallback(reader.fallback));
  if (reader.ode) reader.ode->read_equations();
  reader.scope.is_within_time = false;
}

}  // namespace ravine::formula
