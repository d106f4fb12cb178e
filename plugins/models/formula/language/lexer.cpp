#include "language/lexer.hpp"

#include <ravine/text.hpp>
#include <utility>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

/// As written, and as meant. A sign comes before any that it begins with.
constexpr Spelling signs[] = {
    {"**", "^"},  {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"...", ""},
    {"..", ".."}, {"=<", ""},   {"=>", ""},   {"<>", ""},   {"+", "+"},   {"*", "*"},
    {"/", "/"},   {"^", "^"},   {"(", "("},   {")", ")"},   {"[", "["},   {"]", "]"},
    {",", ","},   {"<", "<"},   {">", ">"},   {"=", "="},   {"×", "*"},   {"·", "*"},
    {"⋅", "*"},   {"∙", "*"},   {"∗", "*"},   {"÷", "/"},   {"∕", "/"},   {"≤", "<="},
    {"⩽", "<="},  {"≦", "<="},  {"≥", ">="},  {"⩾", ">="},  {"≧", ">="},  {"≠", "!="}};

/// What other languages write, and the mend.
constexpr Spelling foreign_signs[] = {{"=<", "write `<=`"},
                                      {"=>", "write `>=`"},
                                      {"<>", "write `!=`"},
                                      {"&", "write `and`"},
                                      {"||", "write `or`"},
                                      {"|", "write `abs(x)` for |x|"},
                                      {"!", "write `not`"},
                                      {"%", "write 5% as `0.05`"},
                                      {"{", "group with `(` and `)`"},
                                      {";", "separate arguments with `,`"},
                                      {"?", "write `if(condition, a, b)`"},
                                      {":", "write a range as `1..n`"},
                                      {"...", "write a range as `1..n`"},
                                      {"…", "write a range as `1..n`"},
                                      {"√", "write `sqrt(x)`"},
                                      {"∑", "write `sum(i = 1..n, x[i])`"},
                                      {"°", "angles are in radians: write `30*pi/180`"},
                                      {"#", "put a space before a comment, outside any quotes"}};

constexpr std::u32string_view superscript_digits = U"⁰¹²³⁴⁵⁶⁷⁸⁹";

bool continues_name(char32_t c) { return is_letter(c) || is_digit(c); }
bool is_superscript(char32_t c) { return superscript_digits.find(c) != std::u32string_view::npos; }

}  // namespace

char32_t Lexer::peek(std::size_t bytes_ahead) const {
  return first_character(text_.substr(std::min(at_ + bytes_ahead, text_.size()))).code;
}

void Lexer::advance() { at_ += first_character(text_.substr(at_)).bytes; }

template <class Test>
void Lexer::skip(Test test) {
  while (test(peek())) advance();
}

Token Lexer::next() {
  skip(is_space);
  Token token;
  token.offset = at_;
  if (at_ == text_.size()) return token;

  const char32_t c = peek();
  if (is_digit(c) || (c == '.' && is_digit(peek(1)))) {
    token.kind = Token::Kind::number;
    token.number = read_number();
    token.is_imaginary = peek() == 'j' && !continues_name(peek(1));
    if (token.is_imaginary) advance();
  } else if (is_letter(c)) {
    token.kind = Token::Kind::name;
    skip(continues_name);
    if (peek() == '.' && is_letter(peek(1))) {  // A table's column: obs.w
      advance();
      skip(continues_name);
    }
    token.plain = canonical(text_.substr(token.offset, at_ - token.offset));
  } else if (is_superscript(c) || c == U'⁻') {
    token.kind = Token::Kind::superscript;
    token.number = read_superscript();
  } else {
    token.kind = Token::Kind::sign;
    token.plain = read_sign();
  }
  token.written = text_.substr(token.offset, at_ - token.offset);
  return token;
}

double Lexer::read_number() {
  const std::size_t start = at_;
  skip(is_digit);
  if (peek() == '.' && peek(1) != '.') {
    advance();
    skip(is_digit);
  }
  std::string plain(text_.substr(start, at_ - start));

  if (std::u32string_view(U"eEdD").find(peek()) != std::u32string_view::npos) {
    const std::size_t letter = at_++;
    const bool negative = is_minus(peek());
    if (negative || peek() == '+') advance();
    const std::size_t digits = at_;
    skip(is_digit);
    if (at_ == digits) {
      at_ = letter;
    } else {
      plain.append(negative ? "e-" : "e").append(text_.substr(digits, at_ - digits));
    }
  }
  const auto number = parse_number(plain);
  if (!number) {
    source_.reject(quote(text_.substr(start, at_ - start)) +
                       " is out of range: numbers reach from about 1e-308 to 1e308",
                   start);
  }
  return *number;
}

double Lexer::read_superscript() {
  const bool negative = peek() == U'⁻';
  if (negative) advance();
  if (!is_superscript(peek())) source_.reject("expected a raised digit after `⁻`", at_);
  double number = 0;
  for (; is_superscript(peek()); advance()) {
    number = 10 * number + static_cast<double>(superscript_digits.find(peek()));
  }
  return negative ? -number : number;
}

std::string Lexer::read_sign() {
  const std::string_view rest = text_.substr(at_);
  if (is_minus(peek())) {
    advance();
    return "-";
  }
  for (const auto& [written, meant] : signs) {
    if (!rest.starts_with(written)) continue;
    if (meant.empty()) break;
    at_ += written.size();
    return std::string(meant);
  }
  const std::string fault = " has no meaning in a formula";
  for (const auto& [written, mend] : foreign_signs) {
    if (rest.starts_with(written)) {
      source_.reject(quote(written) + fault + ": " + std::string(mend), at_);
    }
  }
  source_.reject(quote(rest.substr(0, first_character(rest).bytes)) + fault, at_);
}

}  // namespace ravine::formula
