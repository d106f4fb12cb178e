#include "operators.hpp"

#include <algorithm>
#include <utility>

namespace ravine::nl {
namespace {

using formula::Op;

/// Of one operand or two.
template <Op op>
Term elementary(Graph& g, Operands x) {
  return g.apply(op, x.front(), x.back());
}

template <Op op>
Term mirrored(Graph& g, Operands x) {
  return g.apply(op, x[1], x[0]);
}

template <Op op>
Term folded(Graph& g, Operands x) {
  Term result = x[0];
  for (const Term& next : x.subspan(1)) result = g.apply(op, result, next);
  return result;
}

Term negation(Graph& g, Operands x) { return g.subtract(1, g.truth(x[0])); }
Term choice(Graph& g, Operands x) { return g.choose(x[0], x[1], x[2]); }

/// An operand need not have a value if one before it decides.
Term all_hold(Graph& g, Operands x) {
  Term result = 1;
  for (const Term& next : x) result = g.choose(result, g.truth(next), 0);
  return result;
}

Term any_holds(Graph& g, Operands x) {
  Term result = 0;
  for (const Term& next : x) result = g.choose(result, 1, g.truth(next));
  return result;
}

Term toward_zero(Graph& g, Term x) {
  return g.multiply(g.apply(Op::sign, x), g.apply(Op::floor, g.apply(Op::abs, x)));
}

Term whole_quotient(Graph& g, Operands x) { return toward_zero(g, g.divide(x[0], x[1])); }

/// It has the sign of the dividend.
Term remainder_of(Graph& g, Operands x) {
  return g.subtract(x[0], g.multiply(x[1], whole_quotient(g, x)));
}

Term excess(Graph& g, Operands x) { return g.apply(Op::max, g.subtract(x[0], x[1]), 0); }

/// The second operand is the number of decimal places.
template <bool truncates>
Term to_places(Graph& g, Operands x) {
  const Term unit = g.apply(Op::power, 10, x[1]);
  const Term scaled = g.multiply(x[0], unit);
  return g.divide(truncates ? toward_zero(g, scaled) : g.apply(Op::round, scaled), unit);
}

/// A line, and a hinge at each breakpoint. The term is 0 where its variable is.
Term piecewise_linear(Graph& g, Operands x) {
  const Term variable = x.back();
  Term sum = g.multiply(x[0], variable);
  for (std::size_t k = 1; k + 1 < x.size(); k += 2) {
    const auto hinge = [&](Term at) { return g.apply(Op::max, g.subtract(at, x[k]), 0); };
    const Term bend = g.subtract(x[k + 1], x[k - 1]);
    const Term rise = g.subtract(hinge(variable), hinge(0));
    sum = g.add(sum, g.multiply(bend, rise));
  }
  return sum;
}

constexpr std::size_t counted = Operator::counted;

// clang-format off
constexpr Operator operators[] = {
    {0, 2, elementary<Op::add>},         {1, 2, elementary<Op::subtract>},
    {2, 2, elementary<Op::multiply>},    {3, 2, elementary<Op::divide>},
    {4, 2, remainder_of},                {5, 2, elementary<Op::power>},
    {6, 2, excess},
    {11, counted, folded<Op::min>},      {12, counted, folded<Op::max>},
    {13, 1, elementary<Op::floor>},      {14, 1, elementary<Op::ceil>},
    {15, 1, elementary<Op::abs>},        {16, 1, elementary<Op::negate>},
    {20, 2, any_holds},                  {21, 2, all_hold},
    {22, 2, elementary<Op::less>},       {23, 2, elementary<Op::less_equal>},
    {24, 2, elementary<Op::equal>},      {28, 2, mirrored<Op::less_equal>},
    {29, 2, mirrored<Op::less>},         {30, 2, elementary<Op::not_equal>},
    {34, 1, negation},                   {35, 3, choice},
    {37, 1, elementary<Op::tanh>},       {38, 1, elementary<Op::tan>},
    {39, 1, elementary<Op::sqrt>},       {40, 1, elementary<Op::sinh>},
    {41, 1, elementary<Op::sin>},        {42, 1, elementary<Op::log10>},
    {43, 1, elementary<Op::log>},        {44, 1, elementary<Op::exp>},
    {45, 1, elementary<Op::cosh>},       {46, 1, elementary<Op::cos>},
    {47, 1, elementary<Op::atanh>},      {48, 2, elementary<Op::atan2>},
    {49, 1, elementary<Op::atan>},       {50, 1, elementary<Op::asinh>},
    {51, 1, elementary<Op::asin>},       {52, 1, elementary<Op::acosh>},
    {53, 1, elementary<Op::acos>},       {54, counted, folded<Op::add>},
    {55, 2, whole_quotient},             {57, 2, to_places<false>},
    {58, 2, to_places<true>},            {piecewise_linear_code, counted, piecewise_linear},
    {70, counted, all_hold},             {71, counted, any_holds},
    {76, 2, elementary<Op::power>},      {77, 1, elementary<Op::square>},
    {78, 2, elementary<Op::power>}};

constexpr std::pair<std::int64_t, const char*> unsupported[] = {
    {56, "precision"},   {59, "count"},       {60, "numberof"},       {61, "numberof"},
    {62, "atleast"},     {63, "atmost"},      {65, "symbolic if"},    {66, "exactly"},
    {67, "not atleast"}, {68, "not atmost"},  {69, "not exactly"},    {72, "==>"},
    {73, "<==>"},        {74, "alldiff"},     {75, "not alldiff"}};
// clang-format on

}  // namespace

const Operator* find_operator(std::int64_t code) {
  const auto* found = std::ranges::find(operators, code, &Operator::code);
  return found != std::end(operators) ? found : nullptr;
}

const char* unsupported_name(std::int64_t code) {
  for (const auto& [its_code, name] : unsupported) {
    if (its_code == code) return name;
  }
  return nullptr;
}

}  // namespace ravine::nl
