// Ties a fit's data table to the names in its formulas.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/row_evaluator.hpp"
#include "problem/reader.hpp"
#include "table/table.hpp"

namespace ravine::formula {

/// While it lives, a name that is not defined is taken for a column. Which names these are is what
/// finds the table's header, so the file is read after the formulas.
class Data {
 public:
  /// The columns become the graph's inputs from `n` on.
  Data(Reader& reader, const Reader::Keys& keys, std::size_t n);
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;

  /// Reads the table for the bound `formula`. False if a fault has been reported.
  bool load(const Syntax& formula, Fit& fit);
  /// Reports a fault in a row of the table.
  void complain(std::size_t line, std::size_t column, const std::string& message);

 private:
  /// A name that stands for a column, and where it was first written.
  struct Use {
    std::string name;
    Node source;
    std::size_t offset;
  };

  void read_columns_key();
  const Symbol* add_column(const Use& use, Wanted wanted);
  bool check_places(const Layout& layout);
  std::string describe_missing(std::size_t column, const Layout& layout) const;
  void check_clashes(const Syntax& syntax, const Layout& layout, std::vector<std::string>& told);
  void log_reading(const Layout& layout, std::size_t rows) const;
  void warn(const Omission& omission, const std::string& reason) const;

  Reader& reader_;
  const Reader::Keys& keys_;
  std::size_t n_;
  std::vector<std::pair<Use, Wanted>> declared_;  ///< Under `columns`.
  std::vector<Use> uses_;                         ///< One for each column of `request_`.
  Request request_;
};

}  // namespace ravine::formula
