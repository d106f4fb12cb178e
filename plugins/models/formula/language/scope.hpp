// What the names in a formula stand for.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "language/complex.hpp"
#include "language/syntax.hpp"

namespace ravine::formula {

/// A term, or a list of quantities.
struct Quantity {
  Term term;
  bool is_list = false;
  std::int64_t first_index = 1;
  std::vector<Quantity> items{};
  Term imaginary = 0;  ///< If it is complex, `term` is its real part.

  static Quantity of(Complex number) { return {.term = number.re, .imaginary = number.im}; }
};

struct Symbol {
  enum class Kind { built_in, constant, variable, let, column, time, state };
  enum class State {
    ready,
    growing,  ///< A vector whose formula is being unrolled. It may use its earlier items.
    text,     ///< A constant that is no formula. It serves the problem's `model` alone.
    broken    ///< Its fault has been reported, so its uses need not be.
  };

  Kind kind = Kind::constant;
  State state = State::ready;
  Quantity quantity{};
  std::string fault{};  ///< Of text: why it is no formula.
  bool is_complex = false;
  bool is_timed = false;  ///< The time, a state, or a `let` that uses one of them.
};

/// "a constant", "a variable", ...
std::string describe(Symbol::Kind kind);

/// Sets `is_complex` and `is_timed` throughout a bound formula, from those of its symbols.
void classify(Syntax& syntax);

class Scope {
 public:
  /// Asked about a name that is not defined. It may define it, or else returns null.
  using Fallback = std::function<const Symbol*(const Syntax& name)>;

  Scope();

  /// Shadows a built-in name. A symbol never moves.
  Symbol& define(const std::string& name, Symbol::Kind kind);
  const Symbol* find(const std::string& name) const;
  /// What `name` stands for in `name(…)`, if it changes with time.
  const Symbol* find_timed(const std::string& name) const;

  /// Binds each name in `syntax`, with `indices` the names of the ranges around it. A range adds
  /// its own name to these. Returns false if it has added to `faults` or met a broken symbol.
  bool bind(Syntax& syntax, std::vector<std::string>& indices, const Fallback& fallback,
            std::vector<BadInput>& faults) const;

  /// To follow a message on the unknown `name`: the nearest of the defined names and `others`.
  std::string suggest(const std::string& name, std::vector<std::string> others = {}) const;

  /// True under `let` and `ode`. Elsewhere a state is only a function of time, and its bare name
  /// and that of the time are free for a fit's columns.
  bool is_within_time = false;
  /// Asked about a name that is not defined, before any other fallback.
  Fallback table_column = [](const Syntax&) { return nullptr; };
  std::set<std::string> tables;  ///< Their names, for messages.
  /// Called before a moment, such as `A(5)`, is bound. It may bind other formulas.
  std::function<void(const Syntax& moment)> before_moment;

 private:
  std::map<std::string, Symbol> built_in_;
  std::map<std::string, Symbol> symbols_;
  std::map<std::string, Symbol> time_and_states_;
};

}  // namespace ravine::formula
