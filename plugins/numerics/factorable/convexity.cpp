#include "numerics/factorable/convexity.hpp"

namespace ravine {
namespace {

Form common_form(Form a, Form b) {
  return static_cast<Form>(static_cast<std::int32_t>(a) & static_cast<std::int32_t>(b));
}

/// What an operand of this form and trend leaves possible for the function that it enters.
Form passed_on(Form operand, int direction) {
  if (operand == Form::linear || direction > 0) return operand;
  return direction < 0 ? opposite(operand) : Form::general;
}

/// 1 for a power that is taken of no negative number, -1 for one of no positive number, else 0.
int side_of_zero(const Factor& factor, const Box& ranges) {
  const Interval a = ranges[factor.operands[0]];
  if (a.lower >= 0 || !is_whole(factor.constant)) return 1;
  return a.upper < 0 || (a.upper == 0 && factor.constant > 0) ? -1 : 0;
}

}  // namespace

Form opposite(Form form) {
  return form == Form::convex ? Form::concave : form == Form::concave ? Form::convex : form;
}

Form own_form(const Factor& factor, const Box& ranges) {
  if (factor.kind == Factor::Kind::exp) return Form::convex;
  if (factor.kind == Factor::Kind::log) return Form::concave;
  const double p = factor.constant;
  const int side = side_of_zero(factor, ranges);
  if (side > 0) return p > 0 && p < 1 ? Form::concave : Form::convex;
  if (side < 0) return is_even(p) ? Form::convex : Form::concave;
  return p > 0 && is_even(p) ? Form::convex : Form::general;
}

int trend(const Factor& factor, std::size_t k, const Box& ranges) {
  if (factor.kind == Factor::Kind::sum) return factor.weights[k] > 0 ? 1 : -1;
  if (factor.kind == Factor::Kind::product) {
    const Interval other = ranges[factor.operands[1 - k]];
    return other.lower >= 0 ? 1 : other.upper <= 0 ? -1 : 0;
  }
  if (factor.kind != Factor::Kind::power) return 1;
  const int side = side_of_zero(factor, ranges);
  if (factor.constant > 0) return is_even(factor.constant) ? side : 1;
  return is_even(factor.constant) ? -side : -std::abs(side);
}

bool is_norm(const Factorable& form, const Factor& factor) {
  if (factor.kind != Factor::Kind::power || factor.constant != 0.5) return false;
  const Factor& sum = form.factors[factor.operands[0]];
  if (sum.kind != Factor::Kind::sum || sum.constant < 0) return false;
  for (std::size_t k = 0; k < sum.operands.size(); ++k) {
    const Factor& term = form.factors[sum.operands[k]];
    if (sum.weights[k] < 0 || term.kind != Factor::Kind::power || term.constant != 2) return false;
  }
  return true;
}

std::vector<Form> forms_within(const Factorable& form, const Box& box) {
  const Box ranges = form.ranges(box);
  std::vector<Form> forms(form.factors.size(), Form::linear);
  for (std::size_t f = form.variable_count; f < forms.size(); ++f) {
    const Factor& factor = form.factors[f];
    if (is_norm(form, factor)) {
      forms[f] = common_form(Form::convex, forms[factor.operands[0]]);
      continue;
    }
    forms[f] = factor.is_univariate()             ? own_form(factor, ranges)
               : factor.kind == Factor::Kind::sum ? Form::linear
               : factor.kind == Factor::Kind::max ? Form::convex
                                                  : Form::general;
    for (std::size_t k = 0; k < factor.operands.size(); ++k) {
      const Form operand = passed_on(forms[factor.operands[k]], trend(factor, k, ranges));
      forms[f] = common_form(forms[f], operand);
    }
  }
  return forms;
}

}  // namespace ravine
