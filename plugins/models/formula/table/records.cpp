#include "table/records.hpp"

#include <algorithm>

#include "language/unicode.hpp"

namespace ravine::formula {

std::size_t Record::width() const {
  std::size_t count = fields.size();
  while (count > 0 && fields[count - 1].empty()) --count;
  return count;
}

bool RecordReader::next(Record& record) {
  for (record.after_gap = false; !rest_.empty(); record.after_gap = true) {
    read(record);
    if (record.width() > 0) return true;
  }
  return false;
}

void RecordReader::read(Record& record) {
  record.line = line_;
  record.text = rest_;
  record.fields.clear();
  skip_blanks();
  record.comment = skip_comment_mark();
  for (;;) {
    skip_blanks();
    std::string_view field;
    if (!read_quoted(field)) field = read_plain();
    record.fields.push_back(trim(field));
    skip_blanks();
    if (rest_.empty() || rest_[0] == '\n') break;
    if (!by_blanks()) rest_.remove_prefix(1);
  }
  if (!rest_.empty()) rest_.remove_prefix(1);
  ++line_;
}

bool RecordReader::skip_comment_mark() {
  if (rest_.empty() || std::string_view("#%!/").find(rest_[0]) == rest_.npos) return false;
  if (rest_[0] == '/' && !rest_.starts_with("//")) return false;
  // A spreadsheet's error values are cells, and so is a heading that is the mark alone.
  for (const char* cell : {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (rest_.starts_with(cell)) return false;
  }
  if (!by_blanks() && rest_.size() > 1 && rest_[1] == static_cast<char>(separator_)) return false;
  rest_.remove_prefix(std::min(rest_.find_first_not_of(rest_[0]), rest_.size()));
  return true;
}

/// A quote that is not closed at the end of a field is an ordinary character.
bool RecordReader::read_quoted(std::string_view& field) {
  if (!rest_.starts_with('"')) return false;
  std::size_t close = rest_.find('"', 1);
  while (close != rest_.npos && rest_.substr(close, 2) == "\"\"")
    close = rest_.find('"', close + 2);
  if (close == rest_.npos) return false;
  const std::size_t after = by_blanks() ? close + 1 : rest_.find_first_not_of(' ', close + 1);
  if (!at_field_end(after)) return false;
  field = rest_.substr(1, close - 1);
  line_ += static_cast<std::size_t>(std::count(field.begin(), field.end(), '\n'));
  rest_.remove_prefix(close + 1);
  return true;
}

std::string_view RecordReader::read_plain() {
  std::size_t end = 0;
  while (!at_field_end(end)) ++end;
  const std::string_view field = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return field;
}

bool RecordReader::at_field_end(std::size_t at) const {
  if (at >= rest_.size() || rest_[at] == '\n') return true;
  if (!by_blanks()) return rest_[at] == static_cast<char>(separator_);
  if (rest_[at] != ' ') return rest_[at] == '\t';
  return separator_ == Separator::spaces || at + 1 == rest_.size() ||
         is_space(static_cast<unsigned char>(rest_[at + 1]));
}

void RecordReader::skip_blanks() {
  const bool tabs = separator_ != Separator::tab;
  while (!rest_.empty() && (rest_[0] == ' ' || (tabs && rest_[0] == '\t'))) rest_.remove_prefix(1);
}

}  // namespace ravine::formula
