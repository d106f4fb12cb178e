// Ties a data table to the names in formulas.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "problem/reader.hpp"
#include "table/table.hpp"

namespace ravine::formula {

class TableFile;

inline constexpr std::size_t column_limit = 10'000;

/// A name that stands for a column, and where it was first written.
struct ColumnUse {
  std::string name;
  Node source;
  std::size_t offset = 0;
};

/// The keys that say which table to read, and how, followed by `more`.
std::vector<std::string> table_keys(std::vector<std::string> more = {});

/// Which names are columns is what finds a table's header, so the file is read after the formulas.
class Data {
 public:
  /// With no `keys`, there is only the path.
  Data(Reader& reader, Node path, const Reader::Keys* keys);

  /// The column that `columns` gives this name, if there is one.
  const ColumnUse* declared(const std::string& name) const;
  /// Whether `columns` is a list, so that no other name can be a column.
  bool names_all_columns() const { return request_.width > 0; }

  /// Reads a column for each use. `formulas` are bound, and may not use a heading's name for
  /// something else. Nothing if a fault has been reported.
  std::optional<Table> load(std::vector<ColumnUse> uses, std::span<const Syntax> formulas);
  /// Removes the rows that lack a number in one of its columns, and says so. Throws if none is
  /// left.
  void drop_incomplete_rows(Table& table, const std::string& purpose = "") const;
  /// Reports a fault in a row of the table.
  void complain(std::size_t line, std::size_t column, const std::string& message) const;
  std::string name() const { return std::string(path_.text()); }

 private:
  Node key(std::string_view name) const { return keys_ != nullptr ? (*keys_)[name] : Node(); }
  void read_columns_key();
  void read_lines_key();
  bool check_places(const TableFile& file);
  std::string describe_missing(std::size_t column, const Layout& layout) const;
  void check_clashes(const Syntax& syntax, const Layout& layout, std::vector<std::string>& told);
  void report_reading(const Layout& layout, const Table& table) const;
  void warn(const Omission& omission, const char* verb, const std::string& reason) const;

  Reader& reader_;
  Node path_;
  const Reader::Keys* keys_;
  std::vector<std::pair<ColumnUse, Wanted>> declared_;  ///< Under `columns`.
  std::vector<ColumnUse> uses_;                         ///< One for each column of `request_`.
  Request request_;
  Conventions conventions_;
  std::optional<std::string> sheet_;
};

/// Reads a table that is a path, or a map with the keys above: a column for each use, all of one
/// length. Nothing if a fault has been reported. Throws BadInput.
std::optional<std::vector<Vector>> read_columns(Reader& reader, Node table,
                                                const std::vector<ColumnUse>& uses);

}  // namespace ravine::formula
