#include "problem/columns.hpp"

#include <algorithm>
#include <cmath>

#include "engine/row_evaluator.hpp"

namespace ravine::formula {

const Symbol* Columns::add(const ColumnUse& use) {
  if (uses_.size() == column_limit) {
    use.source.reject("a fit may use at most " + std::to_string(column_limit) + " columns");
  }
  Symbol& symbol = reader_.scope.define(use.name, Symbol::Kind::column);
  symbol.quantity.term = reader_.graph.input(first_ + uses_.size());
  uses_.push_back(use);
  return &symbol;
}

std::vector<bool> Columns::needed_for(std::span<const Term> terms) const {
  std::vector<bool> needed(uses_.size());
  for (const std::size_t input : inputs_of(reader_.graph, terms)) {
    if (input >= first_ && input - first_ < needed.size()) needed[input - first_] = true;
  }
  return needed;
}

void Columns::mark_named(const Syntax& formula, std::vector<bool>& marks) const {
  for (const Syntax& operand : formula.operands) mark_named(operand, marks);
  if (formula.symbol == nullptr || formula.symbol->kind != Symbol::Kind::column) return;
  marks[reader_.graph[formula.symbol->quantity.term.id].a - first_] = true;
}

bool Columns::has_variables(Term term) const {
  const std::vector<std::size_t> inputs = inputs_of(reader_.graph, {&term, 1});
  return !inputs.empty() && inputs[0] < first_;
}

Term Columns::read_condition(Node where) const {
  const Term condition = reader_.unroller.unroll(reader_.read(where));
  if (has_variables(condition)) {
    where.reject(
        "`where` chooses the rows once, so it may use columns and constants, but no variable");
  }
  return condition;
}

void Columns::select_rows(Node where, Term condition, Table& table) const {
  Fit rows;
  rows.columns = std::move(table.columns);
  rows.lines = table.lines;
  const Vector values = tabulate(reader_.graph, condition, Vector(first_), rows);
  table.columns = std::move(rows.columns);

  // A row that lacks one of the condition's numbers stays, to be counted with the incomplete.
  const std::vector<bool> needed = needed_for({&condition, 1});
  std::vector<bool> kept(values.size());
  for (std::size_t row = 0; row < kept.size(); ++row) {
    kept[row] = values[row] != 0 && !std::isnan(values[row]);
    for (std::size_t k = 0; std::isnan(values[row]) && k < needed.size(); ++k) {
      kept[row] = kept[row] || (needed[k] && std::isnan(table.columns[k][row]));
    }
  }
  table.keep_rows(kept);
  if (table.lines.empty() && !kept.empty())
    where.reject("no row of the table meets this condition");
}

std::optional<std::vector<Vector>> read_columns(Reader& reader, Node table,
                                                const std::vector<ColumnUse>& uses) {
  std::optional<Reader::Keys> keys;
  if (!table.is_scalar()) keys.emplace(reader, table, "a table", table_keys());
  if (keys && !keys->has("data")) table.reject("a table needs `data`: the path of its file");
  Data data(reader, keys ? (*keys)["data"] : table, keys ? &*keys : nullptr);

  // The condition has names of its own, which must not reach the problem's other formulas.
  Reader apart(reader.setup);
  Columns columns(apart, 0);
  for (const ColumnUse& use : uses) columns.add(use);
  apart.fallback = [&](const Syntax& name) -> const Symbol* {
    const Symbol* known = reader.scope.find(name.name);
    if (known == nullptr) return columns.add({name.name, name.source, name.offset});
    return known->kind == Symbol::Kind::constant && known->quantity.term.known() ? known : nullptr;
  };
  const Node where = keys ? (*keys)["where"] : Node();
  Term condition = 1;
  if (where && !apart.attempt([&] { condition = columns.read_condition(where); })) {
    reader.note_fault();
    return {};
  }

  std::optional<Table> read = data.load(columns.uses(), {});
  if (!read) return {};
  if (where) columns.select_rows(where, condition, *read);
  data.drop_incomplete_rows(*read);
  read->columns.resize(uses.size());
  return std::move(read->columns);
}

}  // namespace ravine::formula
