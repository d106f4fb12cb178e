// The functions that a formula may call, but for `if`, `sum` and `prod`, which are syntax.
#include <ravine/text.hpp>
#include <utility>

#include "language/syntax.hpp"

namespace ravine::formula {
namespace {

constexpr Function functions[] = {
    {"sqrt", Op::sqrt}, {"exp", Op::exp},     {"log", Op::log},     {"log10", Op::log10},
    {"sin", Op::sin},   {"cos", Op::cos},     {"tan", Op::tan},     {"asin", Op::asin},
    {"acos", Op::acos}, {"atan", Op::atan},   {"atan2", Op::atan2}, {"sinh", Op::sinh},
    {"cosh", Op::cosh}, {"tanh", Op::tanh},   {"erf", Op::erf},     {"abs", Op::abs},
    {"sign", Op::sign}, {"floor", Op::floor}, {"ceil", Op::ceil},   {"round", Op::round},
    {"min", Op::min},   {"max", Op::max}};

constexpr std::pair<std::string_view, std::string_view> other_spellings[] = {
    {"ln", "log(x)"},
    {"lg", "log10(x)"},
    {"log2", "log(x)/log(2)"},
    {"pow", "x^y"},
    {"power", "x^y"},
    {"sqr", "x^2"},
    {"cbrt", "x^(1/3)"},
    {"tg", "tan(x)"},
    {"ctg", "1/tan(x)"},
    {"cot", "1/tan(x)"},
    {"arctg", "atan(x)"},
    {"arctan", "atan(x)"},
    {"arcsin", "asin(x)"},
    {"arccos", "acos(x)"},
    {"erfc", "1 - erf(x)"},
    {"mod", "x - y*floor(x/y)"},
    {"hypot", "sqrt(x^2 + y^2)"}};

}  // namespace

std::optional<Function> find_function(std::string_view name) {
  for (const Function& function : functions) {
    if (function.name == name) return function;
  }
  return std::nullopt;
}

std::string_view function_name(Op op) {
  for (const Function& function : functions) {
    if (function.op == op) return function.name;
  }
  return "a function";
}

std::string suggest_function(std::string_view name) {
  for (const auto& [other, ours] : other_spellings) {
    if (other == name) return ": write `" + std::string(ours) + '`';
  }
  std::vector<std::string> names{"if", "sum", "prod"};
  for (const Function& function : functions) names.emplace_back(function.name);
  return did_you_mean(name, names);
}

}  // namespace ravine::formula
