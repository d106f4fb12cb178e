// Cuts a formula into tokens, and turns what is pasted from a document into its plain spelling.
#pragma once

#include <cstddef>
#include <ravine/node.hpp>
#include <string>
#include <string_view>

namespace ravine::formula {

struct Token {
  enum class Kind { end, number, name, sign, superscript };

  Kind kind = Kind::end;
  std::size_t offset = 0;
  std::string_view written;
  std::string plain;  ///< Of a name or a sign: "<=" for "≤".
  double number = 0;  ///< Of a number or a superscript.
  bool is_imaginary = false;

  bool is(std::string_view text) const { return plain == text; }
};

class Lexer {
 public:
  explicit Lexer(Node source) : source_(source), text_(source.text()) {}

  /// Throws BadInput.
  Token next();

 private:
  char32_t peek(std::size_t bytes_ahead = 0) const;
  void advance();
  template <class Test>
  void skip(Test test);
  double read_number();
  double read_superscript();
  std::string read_sign();

  Node source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace ravine::formula
