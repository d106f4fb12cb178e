#include "problem/definitions.hpp"

#include <map>
#include <set>
#include <utility>

#include "language/unicode.hpp"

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

void collect_names(const Syntax& syntax, std::vector<std::string>& names) {
  if (syntax.kind == Syntax::Kind::name) names.push_back(syntax.name);
  for (const Syntax& operand : syntax.operands) collect_names(operand, names);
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
    for (const Definition& definition : definitions_) {
      formulas_.emplace(definition.heading.name, definition.entry.value);
    }
  }

  bool defines(const std::string& name) const { return formulas_.contains(name); }

  /// A name in `given` has the quantity there, in place of its own. Other unknown names go to
  /// `fallback`.
  void define_all(Inputs& given, const Scope::Fallback& fallback) {
    const Scope::Fallback usual = reader_.fallback;
    for (Definition& definition : definitions_) {
      const std::string& name = definition.heading.name;
      reader_.fallback = [&](const Syntax& used) {
        if (defines(used.name)) used.reject(out_of_order(name, used.name));
        return fallback(used);
      };
      if (auto freed = given.extract(name)) {
        reader_.scope.define(name, kind_).quantity = std::move(freed.mapped());
      } else if (is_new(definition) && !reader_.attempt([&] { define(definition); })) {
        reader_.scope.define(name, kind_).state = Symbol::State::broken;
      }
    }
    reader_.fallback = usual;
  }

 private:
  struct Definition {
    Entry entry;
    Heading heading;
  };

  bool is_new(const Definition& definition) {
    const Symbol* earlier = reader_.scope.find(definition.heading.name);
    if (earlier == nullptr || earlier->kind == Symbol::Kind::built_in) return true;
    reader_.complain(definition.entry.key, quote(definition.heading.name) + " is already " +
                                               describe(earlier->kind) + ": choose another name");
    return false;
  }

  void define(Definition& definition) {
    Heading& heading = definition.heading;
    if (heading.ranges.empty()) {
      if (may_be_text(definition.entry.value)) return define_formula_or_text(definition);
      Quantity quantity = read_quantity(definition.entry.value);
      reader_.scope.define(heading.name, kind_).quantity = std::move(quantity);
      return;
    }
    reader_.bind(heading);
    Symbol& symbol = reader_.scope.define(heading.name, kind_);
    symbol.state = Symbol::State::growing;
    grow(symbol.quantity, heading.ranges, reader_.read(definition.entry.value, heading.ranges));
    symbol.state = Symbol::State::ready;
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
        symbol.quantity.term = value_of(formula);
      } else {
        symbol.state = Symbol::State::broken;
      }
    } catch (const BadInput& fault) {
      faults.push_back(fault);
    }
    if (!faults.empty()) symbol = {kind_, Symbol::State::text, {}, faults[0].what()};
    reader_.scope.define(definition.heading.name, kind_) = std::move(symbol);
  }

  Quantity read_quantity(Node node) {
    if (!node.is_list()) return {value_of(reader_.read(node))};
    Quantity list{0, true};
    list.items.reserve(node.size());
    for (const Entry& entry : reader_.entries(node))
      list.items.push_back(read_quantity(entry.value));
    return list;
  }

  /// An item joins its list only when it is whole, so that it cannot be used in its own formula.
  void grow(Quantity& list, std::span<const Syntax> ranges, const Syntax& formula) {
    list.is_list = true;
    reader_.unroller.for_each(ranges[0], [&](std::int64_t index) {
      if (list.items.empty()) list.first_index = index;
      if (ranges.size() > 1) return grow(list.items.emplace_back(), ranges.subspan(1), formula);
      const Term term = value_of(formula);
      list.items.push_back({term});
    });
  }

  Term value_of(const Syntax& formula) {
    const Term term = reader_.unroller.unroll(formula);
    if (kind_ == Symbol::Kind::constant && term.known() && std::isnan(term.value)) {
      formula.reject("this constant has no value" + reader_.unroller.indices_in_force());
    }
    return term;
  }

  std::string out_of_order(const std::string& name, const std::string& used) const {
    if (used == name) return quote(name) + " is circular: it is defined by itself";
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
      try {
        collect_names(parse_formula(formulas_.at(name)), open);
      } catch (const BadInput&) {
        continue;  // It is reported in its turn.
      }
    }
    return false;
  }

  Reader& reader_;
  Symbol::Kind kind_;
  std::vector<Definition> definitions_;
  std::map<std::string, Node> formulas_;
};

}  // namespace

void read_definitions(Reader& reader, const std::vector<Variable>& variables) {
  Inputs inputs = gather(reader.graph, variables);
  Section constants(reader, "constants", Symbol::Kind::constant);
  Section lets(reader, "let", Symbol::Kind::let);

  constants.define_all(inputs, [&](const Syntax& used) -> const Symbol* {
    if (!inputs.contains(used.name) && !lets.defines(used.name)) return nullptr;
    used.reject("a constant cannot use " + quote(used.name) + ": move this one under `let`");
  });
  for (auto& [name, quantity] : inputs) {
    reader.scope.define(name, Symbol::Kind::variable).quantity = std::move(quantity);
  }
  Inputs none;
  lets.define_all(none, Scope::Fallback(reader.fallback));
}

}  // namespace ravine::formula
