#include "language/functions.hpp"

#include <algorithm>
#include <utility>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Form = Function::Form;

// clang-format off
constexpr Function oldest_functions[] = {
    {"sqrt", Op::sqrt}, {"exp", Op::exp},     {"log", Op::log},     {"log10", Op::log10},
    {"sin", Op::sin},   {"cos", Op::cos},     {"tan", Op::tan},     {"asin", Op::asin},
    {"acos", Op::acos}, {"atan", Op::atan},   {"atan2", Op::atan2}, {"sinh", Op::sinh},
    {"cosh", Op::cosh}, {"tanh", Op::tanh},   {"erf", Op::erf},     {"abs", Op::abs},
    {"sign", Op::sign}, {"floor", Op::floor}, {"ceil", Op::ceil},   {"round", Op::round},
    {"min", Op::min, Form::fold}, {"max", Op::max, Form::fold},
    {"sum", Op::add, Form::fold}, {"prod", Op::multiply, Form::fold}};

constexpr Function later_functions[] = {
    {"log1p", Op::log1p}, {"expm1", Op::expm1}, {"log2", Op::log2},   {"cbrt", Op::cbrt},
    {"asinh", Op::asinh}, {"acosh", Op::acosh}, {"atanh", Op::atanh}, {"hypot", Op::hypot},
    {"erfc", Op::erfc},   {"gamma", Op::gamma}, {"lgamma", Op::lgamma},
    {"lambertw", Op::lambertw},
    {"besselj", Op::besselj, Form::bessel},   {"bessely", Op::bessely, Form::bessel},
    {"besseli", Op::besseli, Form::bessel},   {"besselk", Op::besselk, Form::bessel},
    {"mean", Op::add, Form::mean},            {"norm", Op::add, Form::norm},
    {.name = "mod", .form = Form::mod},       {.name = "normcdf", .form = Form::normcdf},
    {.name = "interp", .form = Form::interp}, {.name = "spline", .form = Form::spline},
    {.name = "real", .form = Form::real},     {.name = "imag", .form = Form::imag},
    {.name = "arg", .form = Form::arg},       {.name = "conj", .form = Form::conj},
    {.name = "size", .form = Form::size}};

/// What other languages call a function, and the same function here.
constexpr std::pair<std::string_view, std::string_view> other_spellings[] = {
    {"ln", "log(x)"},          {"lg", "log10(x)"},         {"exp2", "2^x"},
    {"pow", "x^y"},            {"power", "x^y"},           {"sqr", "x^2"},
    {"tg", "tan(x)"},          {"ctg", "1/tan(x)"},        {"cot", "1/tan(x)"},
    {"sec", "1/cos(x)"},       {"csc", "1/sin(x)"},        {"coth", "1/tanh(x)"},
    {"sech", "1/cosh(x)"},     {"csch", "1/sinh(x)"},      {"arctg", "atan(x)"},
    {"arctan", "atan(x)"},     {"arcsin", "asin(x)"},      {"arccos", "acos(x)"},
    {"arctan2", "atan2(y, x)"}, {"arcsinh", "asinh(x)"},   {"arccosh", "acosh(x)"},
    {"arctanh", "atanh(x)"},   {"fabs", "abs(x)"},         {"sgn", "sign(x)"},
    {"tgamma", "gamma(x)"},    {"gammaln", "lgamma(x)"},   {"factorial", "gamma(n + 1)"},
    {"j0", "besselj(0, x)"},   {"j1", "besselj(1, x)"},    {"jv", "besselj(n, x)"},
    {"angle", "arg(z)"},       {"phase", "arg(z)"},        {"re", "real(z)"},
    {"im", "imag(z)"},         {"len", "size(v)"},         {"length", "size(v)"},
    {"average", "mean(v)"},    {"interp1", "interp(x, xs, ys)"},
    {"where", "if(condition, a, b)"},                      {"clip", "min(max(x, low), high)"}};
// clang-format on

template <class Test>
const Function* find_function_by(Test test) {
  for (const Function& function : oldest_functions) {
    if (test(function)) return &function;
  }
  for (const Function& function : later_functions) {
    if (test(function)) return &function;
  }
  return nullptr;
}

/// Only two neighbouring letters that have changed places. A name with a letter more, less or
/// changed is often that of another function: `sinc`, `erfi`, `digamma`.
bool is_slip_for(std::string typed, std::string_view name) {
  if (typed.size() != name.size()) return false;
  const auto first = std::mismatch(typed.begin(), typed.end(), name.begin()).first;
  if (typed.end() - first >= 2) std::iter_swap(first, first + 1);
  return typed == name;
}

}  // namespace

bool Function::is_complex() const {
  constexpr Op analytic[] = {Op::add, Op::multiply, Op::sqrt, Op::exp,  Op::log,  Op::log10,
                             Op::sin, Op::cos,      Op::tan,  Op::sinh, Op::cosh, Op::tanh};
  return form == Form::conj ||
         (form != Form::norm && std::ranges::find(analytic, op) != std::end(analytic));
}

bool Function::is_shadowed_by_names() const {
  return std::ranges::any_of(later_functions, [this](const Function& f) { return &f == this; });
}

const char* Function::wrong_count(std::size_t count) const {
  const auto unless = [](bool fits, const char* takes) { return fits ? nullptr : takes; };
  if (op == Op::min || op == Op::max) return nullptr;
  if (op == Op::hypot) return unless(count >= 2, "2 or more arguments");
  if (op == Op::atan2 || form == Form::mod) return unless(count == 2, "2 arguments");
  if (form == Form::bessel) return unless(count == 2, "2 arguments, the order first");
  if (form == Form::interp || form == Form::spline) {
    return unless(count == 3, "3 arguments (the point, the table's x, the table's y)");
  }
  return unless(count == 1, is_reduction() ? "a vector, or a range and a term" : "1 argument");
}

const Function* find_function(std::string_view name) {
  return find_function_by([&](const Function& function) { return function.name == name; });
}

std::string_view function_name(Op op) {
  const Function* found = find_function_by([&](const Function& f) { return f.op == op; });
  return found != nullptr ? found->name : "a function";
}

std::string suggest_function(std::string_view name) {
  const std::string typed = lower_case(name);
  for (const auto& [other, ours] : other_spellings) {
    if (other == typed) return ": write `" + std::string(ours) + '`';
  }
  if (typed == "if") return "; did you mean `if`?";
  const Function* meant = find_function_by([&](auto& f) { return is_slip_for(typed, f.name); });
  return meant != nullptr ? "; did you mean " + quote(meant->name) + '?' : "";
}

}  // namespace ravine::formula
