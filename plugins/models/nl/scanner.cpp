#include "scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

namespace ravine::nl {

void Scanner::turn_binary(bool swapped) {
  is_binary_ = true;
  is_swapped_ = swapped;
}

std::string_view Scanner::take(std::size_t size) {
  if (size > bytes_left()) reject_as_torn();
  at_ += size;
  return bytes_.substr(at_ - size, size);
}

template <class Number>
Number Scanner::binary() {
  std::array<char, sizeof(Number)> bytes{};
  take(bytes.size()).copy(bytes.data(), bytes.size());
  if (is_swapped_) std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<Number>(bytes);
}

void Scanner::skip_blanks() {
  while (!at_end() && (bytes_[at_] == ' ' || bytes_[at_] == '\t' || bytes_[at_] == '\r')) ++at_;
}

std::string_view Scanner::word() {
  skip_blanks();
  std::size_t end = at_;
  while (end < bytes_.size() && static_cast<unsigned char>(bytes_[end]) > ' ' && bytes_[end] != '#')
    ++end;
  // A number that touches the end of the file may have lost its last digits.
  if (end == bytes_.size()) reject_as_torn();
  return take(end - at_);
}

template <class Number>
Number Scanner::written(const char* expected) {
  std::string_view text = word();
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size())
    reject(std::string("expected ") + expected);
  return value;
}

char Scanner::letter() { return take(1)[0]; }

std::int64_t Scanner::integer() {
  return is_binary_ ? binary<std::int32_t>() : written<std::int64_t>("a whole number");
}

std::int64_t Scanner::short_integer() { return is_binary_ ? binary<std::int16_t>() : integer(); }

std::size_t Scanner::index(std::size_t limit, const char* noun) {
  const std::int64_t value = integer();
  if (value < 0 || static_cast<std::size_t>(value) >= limit)
    reject(std::string("there is no ") + noun + " number " + std::to_string(value));
  return static_cast<std::size_t>(value);
}

std::size_t Scanner::count() {
  const std::int64_t value = integer();
  if (value < 0) reject("a count is negative");
  if (static_cast<std::size_t>(value) > bytes_left()) reject_as_torn();
  return static_cast<std::size_t>(value);
}

double Scanner::number() {
  const double value = is_binary_ ? binary<double>() : written<double>("a number");
  if (std::isnan(value)) reject("expected a number, not NaN");
  return value;
}

std::string_view Scanner::name() { return is_binary_ ? take(count()) : word(); }

void Scanner::end_line() {
  if (is_binary_) return;
  const std::size_t end = bytes_.find('\n', at_);
  if (end == std::string_view::npos) reject_as_torn();
  at_ = end + 1;
  ++line_;
}

std::vector<double> Scanner::numbers_in_line() {
  std::vector<double> numbers;
  for (skip_blanks(); !at_end() && bytes_[at_] != '#' && bytes_[at_] != '\n'; skip_blanks())
    numbers.push_back(number());
  return numbers;
}

void Scanner::reject(const std::string& message) const {
  if (!is_binary_) throw FileFault(line_, message);
  throw FileFault(0, message + " (at byte " + std::to_string(at_) + ')');
}

void Scanner::refuse(const std::string& feature) const {
  reject("the model has " + feature + ", which Ravine does not support");
}

void Scanner::reject_as_torn(const std::string& detail) const {
  reject("the file ends too soon" + (detail.empty() ? "" : ", " + detail) +
         "; it was cut short, so write it again");
}

}  // namespace ravine::nl
