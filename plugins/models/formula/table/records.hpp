// Cuts a table's text into records, and these into fields.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace ravine::formula {

enum class Separator : char {
  tab = '\t',
  semicolon = ';',
  comma = ',',
  bar = '|',
  spaces = ' ',  ///< Any run of spaces and tabs.
  gaps = '_'     ///< The same, but a single space is part of its field.
};

constexpr bool is_blank(Separator separator) {
  return separator == Separator::spaces || separator == Separator::gaps;
}

struct Record {
  std::size_t line = 0;
  std::string_view text;   ///< From its first character to the end of the table.
  bool comment = false;    ///< Its mark is not in the fields, since a header may be a comment.
  bool after_gap = false;  ///< An empty row is just above it.
  std::vector<std::string_view> fields;  ///< Trimmed, and without their quotes.

  /// The number of fields, less the empty ones at the end.
  std::size_t width() const;
  /// Empty if the record is too short.
  std::string_view field(std::size_t k) const { return k < fields.size() ? fields[k] : ""; }
};

class RecordReader {
 public:
  RecordReader(std::string_view text, Separator separator, std::size_t first_line = 1)
      : rest_(text), separator_(separator), line_(first_line) {}

  /// Passes over records with nothing in them. False at the end.
  bool next(Record& record);

 private:
  void read(Record& record);
  bool skip_comment_mark();
  bool read_quoted(std::string_view& field);
  std::string_view read_plain();
  bool at_field_end(std::size_t at) const;
  void skip_blanks();
  bool by_blanks() const { return is_blank(separator_); }

  std::string_view rest_;
  Separator separator_;
  std::size_t line_;
};

}  // namespace ravine::formula
