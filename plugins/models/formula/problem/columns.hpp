// The names that stand for columns, as inputs of the graph.
#pragma once

#include <vector>

#include "problem/data.hpp"

namespace ravine::formula {

/// One numbering serves all of a problem's tables, so that a `let` can use the columns of each.
class Columns {
 public:
  /// The columns become the graph's inputs from `first` on.
  Columns(Reader& reader, std::size_t first) : reader_(reader), first_(first) {}

  /// Defines the name as the next column.
  const Symbol* add(const ColumnUse& use);
  const std::vector<ColumnUse>& uses() const { return uses_; }

  /// For each column, whether one of `terms` is computed from it.
  std::vector<bool> needed_for(std::span<const Term> terms) const;
  /// Sets the marks of the columns that a bound formula names.
  void mark_named(const Syntax& formula, std::vector<bool>& marks) const;
  bool has_variables(Term term) const;

  /// Reads the condition of `where`.
  Term read_condition(Node where) const;
  /// Keeps the rows that meet it. The table has a place for each column, empty if it lacks that
  /// one.
  void select_rows(Node where, Term condition, Table& table) const;

 private:
  Reader& reader_;
  std::size_t first_;
  std::vector<ColumnUse> uses_;
};

}  // namespace ravine::formula
