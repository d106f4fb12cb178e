// Opens the file of a table, which is text or a workbook, and finds the table in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "problem/reader.hpp"
#include "table/layout.hpp"

namespace ravine::formula {

class TableFile {
 public:
  /// `encoding` and `sheet` may be null. Throws BadInput.
  TableFile(const Setup& setup, Node path, Node encoding, Node sheet, const Request& request);
  TableFile(const TableFile&) = delete;

  /// False if the host has reported that the file cannot be read.
  explicit operator bool() const { return text_.has_value(); }
  std::string_view text() const { return *text_; }
  const Layout& layout() const { return layout_; }
  /// Nothing unless the file is a workbook.
  const std::optional<std::string>& sheet() const { return sheet_; }

 private:
  void open_workbook(const std::string& file, Node sheet, Request request);

  std::string sheet_text_;
  std::optional<std::string_view> text_;
  std::optional<std::string> sheet_;
  Layout layout_;
};

}  // namespace ravine::formula
