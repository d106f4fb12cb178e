#include "language/scope.hpp"

#include <numbers>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {

std::string describe(Symbol::Kind kind) {
  constexpr const char* words[] = {"a built-in constant",  "a constant", "a variable", "a `let`",
                                   "a column of the data", "the time",   "a state"};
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
  const bool is_timed = kind == Symbol::Kind::time || kind == Symbol::Kind::state;
  return (is_timed ? time_and_states_ : symbols_)[name] =
             Symbol{.kind = kind, .is_timed = is_timed};
}

const Symbol* Scope::find(const std::string& name) const {
  for (const auto* table : {&symbols_, &time_and_states_, &built_in_}) {
    if (table == &time_and_states_ && !is_within_time) continue;
    if (const auto found = table->find(name); found != table->end()) return &found->second;
  }
  return nullptr;
}

const Symbol* Scope::find_timed(const std::string& name) const {
  for (const auto* table : {&time_and_states_, &symbols_}) {
    const auto found = table->find(name);
    if (found == table->end() || found->second.kind == Symbol::Kind::time) continue;
    if (found->second.is_timed) return &found->second;
  }
  return nullptr;
}

std::string Scope::suggest(const std::string& name, std::vector<std::string> others) const {
  if (name == "e") return "; for Euler's number write `exp(1)`, and `exp(x)` for its powers";
  if (tables.contains(name))
    return "; " + quote(name) + " is a table: name a column, as in " + quote(name + ".x");
  if (find_timed(name))
    return "; outside `ode`, a state is a function of time: " + quote(name + "(10)");
  if (time_and_states_.contains(name)) return "; it is the time only under `ode` and `let`";
  if (find_function(name)) return "; the function needs brackets: " + quote(name + "(…)");
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (const Symbol* stem = find(name.substr(0, digits)); stem && stem->quantity.is_list) {
    return "; did you mean " + quote(name.substr(0, digits) + '[' + name.substr(digits) + ']') +
           '?';
  }
  for (const auto& [defined, symbol] : symbols_) {
    if (symbol.kind != Symbol::Kind::column) others.push_back(defined);
  }
  for (const auto& [timed, symbol] : time_and_states_) others.push_back(timed);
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
