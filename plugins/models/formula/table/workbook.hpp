// Reads an Excel workbook (.xlsx): a ZIP archive of XML parts, as ECMA-376 describes it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace ravine::formula {

/// Its functions throw std::runtime_error, with a message for the user.
class Workbook {
 public:
  /// `most_bytes` limits all that is unpacked, and also all the text that is made of it.
  Workbook(std::string bytes, std::size_t most_bytes);
  Workbook(const Workbook&) = delete;
  ~Workbook();

  /// In the order of their tabs.
  const std::vector<std::string>& sheets() const { return sheets_; }
  /// A sheet as a table with tabs between its cells, whose lines are the sheet's rows. Numbers are
  /// written with no decimal mark, as `15e-1`, so that they say nothing of those typed as text.
  std::string text_of(std::size_t sheet);

 private:
  class Parts;

  std::vector<std::string> sheets_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ravine::formula
