#include "language/scope.hpp"

#include <algorithm>
#include <numbers>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Kind = Syntax::Kind;

/// Looking for the nearest name is slow, and a formula may hold any number of wrong ones.
constexpr std::size_t most_faults_in_a_formula = 20;

class Binder {
 public:
  Binder(const Scope& scope, std::vector<std::string>& indices, const Scope::Fallback& fallback,
         std::vector<BadInput>& faults)
      : scope_(scope), indices_(indices), fallback_(fallback), faults_(faults) {}

  bool succeeded() const { return succeeded_; }

  void bind(Syntax& syntax) {
    if (refused_.size() >= most_faults_in_a_formula) return;
    if (syntax.kind == Kind::name) bind_name(syntax);
    if (syntax.kind == Kind::call && syntax.op == Op::constant) refuse_call(syntax);
    if (syntax.kind == Kind::number && !syntax.name.empty() && scope_.find(syntax.name)) {
      refuse(syntax, "this may be a product with `" + syntax.name +
                         "` or a Fortran exponent: write `*` for the one, `e` for the other");
    }
    for (Syntax& operand : syntax.operands) bind(operand);
    if (syntax.kind == Kind::range) indices_.push_back(syntax.name);
    if (syntax.kind == Kind::series && !indices_.empty()) indices_.pop_back();
  }

 private:
  void bind_name(Syntax& name) {
    const auto index = std::find(indices_.rbegin(), indices_.rend(), name.name);
    if (index != indices_.rend()) {
      name.index = static_cast<std::size_t>(indices_.rend() - index) - 1;
      if (!name.operands.empty()) refuse(name, quote(name.name) + " is an index, not a vector");
      return;
    }
    name.symbol = scope_.find(name.name);
    try {
      if (name.symbol == nullptr) name.symbol = fallback_(name);
    } catch (const BadInput& fault) {
      return refuse(name, fault.what());
    }
    if (name.symbol == nullptr) {
      refuse(name, "unknown name " + quote(name.name) + scope_.suggest(name.name, indices_));
    } else if (name.symbol->state == Symbol::State::text) {
      refuse(name,
             "the constant " + quote(name.name) +
                 " is text, which a formula cannot use; read as a formula: " + name.symbol->fault);
    } else if (name.symbol->state == Symbol::State::broken) {
      succeeded_ = false;
    }
  }

  void refuse_call(const Syntax& call) {
    const Symbol* symbol = scope_.find(call.name);
    if (symbol == nullptr) {
      return refuse(call, "unknown function " + quote(call.name) + suggest_function(call.name));
    }
    refuse(call, quote(call.name) + " is " + describe(symbol->kind) + ", not a function: write " +
                     quote(call.name + (symbol->quantity.is_list ? "[…]" : "*(…)")));
  }

  void refuse(const Syntax& where, const std::string& message) {
    succeeded_ = false;
    const bool is_new = std::find(refused_.begin(), refused_.end(), where.name) == refused_.end();
    if (is_new) faults_.emplace_back(where.source.raw(), message, where.offset);
    refused_.push_back(where.name);
  }

  const Scope& scope_;
  std::vector<std::string>& indices_;
  const Scope::Fallback& fallback_;
  std::vector<BadInput>& faults_;
  std::vector<std::string> refused_;
  bool succeeded_ = true;
};

}  // namespace

std::string describe(Symbol::Kind kind) {
  constexpr const char* words[] = {"a built-in constant", "a constant", "a variable", "a `let`",
                                   "a column of the data"};
  return words[static_cast<std::size_t>(kind)];
}

Scope::Scope() {
  const auto constant = [](double value) {
    return Symbol{Symbol::Kind::built_in, Symbol::State::ready, {value}};
  };
  built_in_["pi"] = built_in_["π"] = constant(std::numbers::pi);
  built_in_["inf"] = constant(infinity);
}

Symbol& Scope::define(const std::string& name, Symbol::Kind kind) {
  return symbols_[name] = Symbol{kind};
}

const Symbol* Scope::find(const std::string& name) const {
  for (const auto* table : {&symbols_, &built_in_}) {
    if (const auto found = table->find(name); found != table->end()) return &found->second;
  }
  return nullptr;
}

bool Scope::bind(Syntax& syntax, std::vector<std::string>& indices, const Fallback& fallback,
                 std::vector<BadInput>& faults) const {
  Binder binder(*this, indices, fallback, faults);
  binder.bind(syntax);
  return binder.succeeded();
}

std::string Scope::suggest(const std::string& name, std::vector<std::string> others) const {
  if (name == "e") return "; for Euler's number write `exp(1)`, and `exp(x)` for its powers";
  if (find_function(name)) return "; the function needs brackets: " + quote(name + "(…)");
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (const Symbol* stem = find(name.substr(0, digits)); stem && stem->quantity.is_list) {
    return "; did you mean " + quote(name.substr(0, digits) + '[' + name.substr(digits) + ']') +
           '?';
  }
  for (const auto& [defined, symbol] : symbols_) {
    if (symbol.kind != Symbol::Kind::column) others.push_back(defined);
  }
  others.emplace_back("pi");
  const std::string look = latin_lookalike(name);
  for (const std::string& other : others) {
    if (other != name && latin_lookalike(other) == look) {
      return "; it looks like " + quote(other) + ", but has a letter of another alphabet";
    }
  }
  return did_you_mean(name, others);
}

}  // namespace ravine::formula
