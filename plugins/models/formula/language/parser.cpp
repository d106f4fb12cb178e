// Recursive descent, from the loosest binding to the tightest:
//
//   or   and   not   < <= > >= == !=   + -   * /   leading - +   ^   numbers, names, calls, ( )
#include <initializer_list>
#include <utility>

#include "language/lexer.hpp"
#include "language/syntax.hpp"
#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Kind = Syntax::Kind;

struct Infix {
  std::string_view sign;
  Op op;
  bool mirrored = false;
};

class Parser {
 public:
  explicit Parser(Node source) : source_(source), lexer_(source), token_(lexer_.next()) {}

  Syntax whole_formula() {
    if (token_.kind == Token::Kind::end) fail("the formula is empty");
    Syntax result = formula();
    if (token_.kind != Token::Kind::end) fail_after_operand("an operator");
    return result;
  }

  Heading heading() {
    const std::string rule =
        quote(source_.text()) + " cannot be a name: use letters, digits and `_`, a letter first";
    if (token_.kind != Token::Kind::name || is_keyword()) fail(rule);
    if (token_.plain.find('.') != std::string::npos) fail(rule);
    Heading result{take().plain};
    while (accept("[")) {
      do result.ranges.push_back(range("z[i = 1..n]"));
      while (accept(","));
      expect("]");
      if (result.ranges.size() > depth_limit) fail_too_deep();
    }
    if (token_.kind != Token::Kind::end) fail(rule);
    return result;
  }

 private:
  using Rule = Syntax (Parser::*)();

  Syntax formula() { return joined(Kind::any, &Parser::conjunction, {{"or", Op::max}}); }
  Syntax conjunction() { return joined(Kind::all, &Parser::negation, {{"and", Op::min}}); }

  Syntax negation() {
    if (!token_.is("not")) return comparison();
    Syntax is_zero = start(Kind::comparison);
    take();
    is_zero.operands.push_back(nested(&Parser::negation));
    is_zero.operands.push_back(start(Kind::number));
    is_zero.operands.back().joint.op = Op::equal;
    Syntax result{Kind::all, source_, is_zero.offset};  // So that it is not taken for an equation.
    result.operands.push_back(std::move(is_zero));
    return result;
  }

  Syntax comparison() {
    return joined(Kind::comparison, &Parser::sum,
                  {{"<", Op::less},
                   {"<=", Op::less_equal},
                   {">", Op::less, true},
                   {">=", Op::less_equal, true},
                   {"==", Op::equal},
                   {"!=", Op::not_equal}});
  }
  Syntax sum() {
    return joined(Kind::chain, &Parser::product, {{"+", Op::add}, {"-", Op::subtract}});
  }
  Syntax product() {
    return joined(Kind::chain, &Parser::signed_power, {{"*", Op::multiply}, {"/", Op::divide}});
  }

  Syntax signed_power() {
    if (accept("+")) return nested(&Parser::signed_power);
    if (!token_.is("-")) return power();
    Syntax negated = start(Kind::call);
    take();
    negated.op = Op::negate;
    negated.operands.push_back(nested(&Parser::signed_power));
    return negated;
  }

  Syntax power() {
    Syntax base = primary();
    const bool raised = token_.kind == Token::Kind::superscript;
    if (!raised && !token_.is("^")) return base;
    Syntax result{Kind::chain, source_, base.offset};
    result.operands.push_back(std::move(base));
    const Token sign = take();
    result.operands.push_back(raised ? Syntax{Kind::number, source_, sign.offset, "", sign.number}
                                     : nested(&Parser::signed_power));
    result.operands.back().joint = {Op::power, false, sign.offset};
    return result;
  }

  Syntax primary() {
    if (token_.kind == Token::Kind::number) return number();
    if (token_.kind == Token::Kind::name && !is_keyword()) return name_or_call();
    if (!accept("(")) fail_before_operand();
    Syntax inner = nested(&Parser::formula);
    expect(")");
    return inner;
  }

  Syntax number() {
    Syntax result = start(Kind::number);
    const Token token = take();
    result.number = token.number;
    result.is_complex = token.is_imaginary;
    // Fortran writes 1.5D+03. With fewer digits, the letter may be meant as a factor.
    const std::size_t letter = token.written.find_first_of("dD");
    if (letter != std::string_view::npos && !token.is_imaginary &&
        token.written.size() - token.written.find_last_not_of("0123456789") < 3) {
      result.name = token.written.substr(letter, 1);
    }
    return result;
  }

  Syntax name_or_call() {
    Syntax result = start(Kind::name);
    result.name = take().plain;
    if (accept("(")) return call(std::move(result));
    while (accept("[")) list_until("]", &Parser::formula, result.operands);
    if (!accept("(")) return result;
    Syntax moment{Kind::moment, source_, result.offset};
    moment.operands.push_back(std::move(result));
    moment.operands.push_back(nested(&Parser::formula));
    expect(")");
    return moment;
  }

  Syntax call(Syntax result) {
    const Function* function = result.function = find_function(result.name);
    if (function != nullptr) result.op = function->op;
    if (function != nullptr && function->is_reduction() && at_range())
      return series(std::move(result));
    const std::size_t commas_before = decimal_commas_;
    list_until(")", &Parser::argument, result.operands);
    result.kind = result.name == "if" ? Kind::choice : Kind::call;

    const std::size_t count = result.operands.size();
    const char* takes = function != nullptr ? function->wrong_count(count) : nullptr;
    if (result.kind == Kind::choice && count != 3) takes = "3 arguments, as in `if(x < 0, a, b)`";
    if (takes == nullptr) return result;
    result.reject(quote(result.name) + " takes " + takes + ", not " + std::to_string(count) +
                  (decimal_commas_ != commas_before ? "; write a decimal comma as a point" : ""));
  }

  Syntax argument() {
    if (!token_.is("[")) return formula();
    Syntax list = start(Kind::list);
    take();
    list_until("]", &Parser::formula, list.operands);
    return list;
  }

  Syntax series(Syntax result) {
    result.kind = Kind::series;
    result.operands.push_back(range(result.name + "(i = 1..n, x[i])"));
    expect(",");
    result.operands.push_back(nested(&Parser::formula));
    expect(")");
    return result;
  }

  /// At `i =`, or at `i in`, which is taken for a range so that its spelling can be shown.
  bool at_range() const {
    if (token_.kind != Token::Kind::name) return false;
    const Token next = Lexer(lexer_).next();
    return next.is("=") || next.is("in");
  }

  Syntax range(const std::string& example) {
    const std::string rule = "expected an index and its range, as in `" + example + '`';
    Syntax result = start(Kind::range);
    if (token_.kind != Token::Kind::name || is_keyword()) fail(rule);
    result.name = take().plain;
    if (!accept("=")) fail(rule);
    result.operands.push_back(nested(&Parser::sum));
    if (!accept("..")) fail(rule);
    result.operands.push_back(nested(&Parser::sum));
    return result;
  }

  /// One `operand`, or several with the signs of `infixes` between them.
  Syntax joined(Kind kind, Rule operand, std::initializer_list<Infix> infixes) {
    const auto next_infix = [&]() -> const Infix* {
      for (const Infix& infix : infixes) {
        if (token_.is(infix.sign)) return &infix;
      }
      return nullptr;
    };
    Syntax first = (this->*operand)();
    if (next_infix() == nullptr) return first;
    Syntax result{kind, source_, first.offset};
    result.operands.push_back(std::move(first));
    while (const Infix* infix = next_infix()) {
      const Joint joint{infix->op, infix->mirrored, take().offset};
      result.operands.push_back((this->*operand)());
      result.operands.back().joint = joint;
    }
    return result;
  }

  void list_until(std::string_view closing, Rule item, std::vector<Syntax>& items) {
    do {
      items.push_back(nested(item));
      if (at_decimal_comma()) ++decimal_commas_;
    } while (accept(","));
    expect(closing);
  }

  Syntax nested(Rule rule) {
    if (++depth_ > depth_limit) fail_too_deep();
    Syntax result = (this->*rule)();
    --depth_;
    return result;
  }

  Syntax start(Kind kind) const { return {kind, source_, token_.offset}; }
  bool is_keyword() const { return token_.is("and") || token_.is("or") || token_.is("not"); }

  Token take() {
    previous_ = std::exchange(token_, lexer_.next());
    return previous_;
  }
  bool accept(std::string_view sign) {
    if (!token_.is(sign)) return false;
    take();
    return true;
  }
  void expect(std::string_view sign) {
    if (!accept(sign)) fail_after_operand(quote(sign));
  }

  bool at_decimal_comma() const {
    return token_.is(",") && previous_.kind == Token::Kind::number &&
           previous_.offset + previous_.written.size() == token_.offset &&
           is_digit(first_character(source_.text().substr(token_.offset + 1)).code);
  }

  [[noreturn]] void fail(const std::string& message) const {
    source_.reject(message, token_.offset);
  }

  [[noreturn]] void fail_too_deep() const {
    fail("the formula is nested more than " + std::to_string(depth_limit) +
         " levels deep: name its parts under `let`");
  }

  [[noreturn]] void fail_before_operand() const {
    if (token_.is("[")) fail("square brackets are for indices: group with `(` and `)`");
    if (token_.is("=") && previous_.kind == Token::Kind::end) fail("leave out the leading `=`");
    if (token_.is("=") && (previous_.is("<") || previous_.is(">"))) {
      fail("write `" + previous_.plain + "=` with no space in it");
    }
    const std::string expected = "expected a number, a name or `(`";
    if (token_.kind == Token::Kind::end) fail(expected + " after " + quote(previous_.written));
    fail(expected + ", not " + quote(token_.written));
  }

  [[noreturn]] void fail_after_operand(const std::string& expected) const {
    if (token_.kind == Token::Kind::end) fail("expected " + expected + " before the formula ends");
    if (at_decimal_comma()) {
      fail("a number cannot hold a comma: write decimals with a point, and thousands with nothing");
    }
    if (token_.is("=")) fail("write `==` for equality; a single `=` only gives an index its range");
    if (token_.is(")") && depth_ == 0 && expected == "an operator") fail("this `)` has no `(`");
    const bool is_number = token_.kind == Token::Kind::number;
    if (is_number && previous_.kind == Token::Kind::number) {
      fail("two numbers in a row: put an operator between them, or write one without gaps");
    }
    // A name such as `gamma` or `size` is more likely a variable's.
    const Function* function = find_function(previous_.plain);
    if (function != nullptr && !function->is_shadowed_by_names() &&
        token_.kind != Token::Kind::sign) {
      fail("a function needs brackets: write `" + previous_.plain + '(' +
           std::string(token_.written) + ")`");
    }
    if (is_number || token_.kind == Token::Kind::name || token_.is("(")) {
      fail("an operator is missing: for a product, write " +
           quote(std::string(previous_.written) + '*' + std::string(token_.written)));
    }
    fail("expected " + expected + ", not " + quote(token_.written));
  }

  Node source_;
  Lexer lexer_;
  Token token_;
  Token previous_;
  std::size_t depth_ = 0;
  std::size_t decimal_commas_ = 0;  ///< Commas between arguments that also stand between digits.
};

}  // namespace

Syntax parse_formula(Node source) {
  if (source.is_number()) return {Kind::number, source, 0, "", source.number()};
  if (source.is_list() || source.is_map()) {
    source.reject(std::string("expected a formula, not a ") + (source.is_list() ? "list" : "map") +
                  "; if it is one formula, quote it");
  }
  if (!source) source.reject("expected a formula here");
  return Parser(source).whole_formula();
}

Heading parse_heading(Node key) { return Parser(key).heading(); }

}  // namespace ravine::formula
