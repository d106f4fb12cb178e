// The items of an .nl file, which are the same in its text and binary forms.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ravine::nl {

/// What is wrong with the file, or what it needs that we cannot do.
struct FileFault : std::runtime_error {
  FileFault(std::size_t at_line, const std::string& message)
      : std::runtime_error(message), line(at_line) {}

  std::size_t line;  ///< 0 in the binary part.
};

/// Each function throws FileFault if the next item is not what it reads.
class Scanner {
 public:
  explicit Scanner(std::string_view bytes) : bytes_(bytes) {}

  /// What follows is binary, and perhaps in the other byte order.
  void turn_binary(bool swapped);

  bool at_end() const { return at_ == bytes_.size(); }
  std::size_t bytes_left() const { return bytes_.size() - at_; }

  /// The character that begins a segment, an expression or a bound.
  char letter();
  std::int64_t integer();
  std::int64_t short_integer();
  /// A whole number from 0 to `limit` - 1, which numbers a `noun`.
  std::size_t index(std::size_t limit, const char* noun);
  /// How many items follow.
  std::size_t count();
  double number();
  std::string_view name();
  /// Passes over a comment and the line's end. The binary form has neither.
  void end_line();
  /// The rest of a line of text.
  std::vector<double> numbers_in_line();

  [[noreturn]] void reject(const std::string& message) const;
  /// For a file that is sound, but has a feature that we lack.
  [[noreturn]] void refuse(const std::string& feature) const;
  [[noreturn]] void reject_as_torn(const std::string& detail = "") const;

 private:
  std::string_view word();
  std::string_view take(std::size_t size);
  template <class Number>
  Number binary();
  template <class Number>
  Number written(const char* expected);
  void skip_blanks();

  std::string_view bytes_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  bool is_binary_ = false;
  bool is_swapped_ = false;
};

}  // namespace ravine::nl
