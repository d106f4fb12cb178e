// What the names in a formula stand for.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "engine/graph.hpp"
#include "language/syntax.hpp"

namespace ravine::formula {

/// A term, or a list of quantities.
struct Quantity {
  Term term;
  bool is_list = false;
  std::int64_t first_index = 1;
  std::vector<Quantity> items{};
};

struct Symbol {
  enum class Kind { built_in, constant, variable, let, column };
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
};

/// "a constant", "a variable", ...
std::string describe(Symbol::Kind kind);

class Scope {
 public:
  /// Asked about a name that is not defined. It may define it, or else returns null.
  using Fallback = std::function<const Symbol*(const Syntax& name)>;

  Scope();

  /// Shadows a built-in name. A symbol never moves.
  Symbol& define(const std::string& name, Symbol::Kind kind);
  const Symbol* find(const std::string& name) const;

  /// Binds each name in `syntax`, with `indices` the names of the ranges around it. A range adds
  /// its own name to these. Returns false if it has added to `faults` or met a broken symbol.
  bool bind(Syntax& syntax, std::vector<std::string>& indices, const Fallback& fallback,
            std::vector<BadInput>& faults) const;

  /// To follow a message on the unknown `name`: the nearest of the defined names and `others`.
  std::string suggest(const std::string& name, std::vector<std::string> others = {}) const;

 private:
  std::map<std::string, Symbol> built_in_;
  std::map<std::string, Symbol> symbols_;
};

}  // namespace ravine::formula
