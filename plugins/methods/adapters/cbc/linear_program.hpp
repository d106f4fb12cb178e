// A stage's problem as Clp wants it: coefficients near 1, and a binary for each catalogue value.
#pragma once

#include <ravine/stage.hpp>
#include <vector>

#include "numerics/factorable/factorable.hpp"

namespace ravine::cbc {

struct LinearProgram {
  struct Column {
    Interval bounds;
    bool is_integer = false;
    double cost = 0;
    double unit = 1;  ///< The variable is the column times this power of two.
  };
  struct Row {
    std::vector<int> columns;
    Vector weights;
    Interval bounds;
    double room = 0;  ///< By how much a choice may miss them. Scaling adds it to them.
  };

  /// The problem must be linear. `point` has its tangents.
  LinearProgram(const Problem& problem, const Point& point);

  /// The problem's objective for the program's, and back.
  double objective_of(double value) const { return constant + cost_unit * value; }
  double value_of(double objective) const { return (objective - constant) / cost_unit; }
  bool has_integers() const;

  std::vector<Column> columns;  ///< The problem's variables come first.
  std::vector<Row> rows;
  double constant = 0;
  double cost_unit = 1;
  /// The largest ratio of two coefficients in one row, or of two costs, that scaling has left.
  double spread = 1;

 private:
  void add_row(const Problem& problem, const Factor& sum, bool is_equality);
  void add_catalogue(int column, std::span<const double> values);
  void tighten_switches(Row& row) const;
  void choose_units(const Problem& problem);
  void scale();
};

}  // namespace ravine::cbc
