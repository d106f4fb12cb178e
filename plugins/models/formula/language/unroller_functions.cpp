// The part of the Unroller that writes out calls of functions.
#include <algorithm>
#include <numbers>
#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "language/unroller.hpp"

namespace ravine::formula {
namespace {

/// Takes a reduction's terms one by one.
class Reduction {
 public:
  Reduction(Graph& graph, const Syntax& call)
      : graph_(graph),
        call_(call),
        function_(*call.function),
        total_{function_.op == Op::multiply ? 1 : 0} {}

  void take(Complex term) {
    if (function_.form == Function::Form::norm) term = {squared_modulus(graph_, term)};
    if (count_++ == 0 && is_extreme()) {
      total_ = term;
    } else if (call_.is_complex) {
      total_ = apply_complex(graph_, function_.op, total_, term);
    } else {
      total_.re = graph_.apply(function_.op, total_.re, term.re);
    }
  }

  bool has_value() const { return count_ > 0 || !(is_extreme() || is_mean()); }

  Complex value() const {
    if (is_mean()) return apply_complex(graph_, Op::divide, total_, {static_cast<double>(count_)});
    if (function_.form == Function::Form::norm) return {graph_.apply(Op::length, total_.re)};
    return total_;
  }

 private:
  bool is_extreme() const { return function_.op == Op::min || function_.op == Op::max; }
  bool is_mean() const { return function_.form == Function::Form::mean; }

  Graph& graph_;
  const Syntax& call_;
  const Function& function_;
  Complex total_;
  std::size_t count_ = 0;
};

template <class Use>
void for_each_number(const Quantity& quantity, Use& use) {
  if (!quantity.is_list) use(Complex{quantity.term, quantity.imaginary});
  for (const Quantity& item : quantity.items) for_each_number(item, use);
}

std::vector<Term> items_of_vector(const Quantity& vector, const Syntax& where) {
  std::vector<Term> terms;
  for (const Quantity& item : vector.items) {
    if (item.is_list) where.reject("expected a vector, not a matrix: name one of its rows");
    terms.push_back(item.term);
  }
  return terms;
}

/// Puts a table whose x falls in the other order.
Vector rising_knots(const std::vector<Term>& xs, std::vector<Term>& heights, const Syntax& where) {
  Vector knots;
  for (const Term& x : xs) {
    if (!x.known() || !std::isfinite(x.value)) {
      where.reject("the table's x must be finite constants; only its y may depend on variables");
    }
    knots.push_back(x.value);
  }
  if (knots.size() < 2) where.reject("a table needs at least 2 points");
  const bool falls = knots.back() < knots.front();
  for (std::size_t k = 1; k < knots.size(); ++k) {
    if (falls ? knots[k] < knots[k - 1] : knots[k] > knots[k - 1]) continue;
    where.reject("the table's x must rise, or fall, from each item to the next, but " +
                 show(knots[k - 1], 12) + " is followed by " + show(knots[k], 12));
  }
  if (falls) {
    std::ranges::reverse(knots);
    std::ranges::reverse(heights);
  }
  return knots;
}

Interpolant interpolant_for(Graph& graph, const Syntax& call, const Quantity& xs,
                            const Quantity& ys) {
  const Syntax& x_list = call.operands[1];
  const Syntax& y_list = call.operands[2];
  if (xs.items.size() != ys.items.size()) {
    y_list.reject("the table has " + std::to_string(xs.items.size()) + " items of x, but " +
                  std::to_string(ys.items.size()) + " of y");
  }
  const std::vector<Term> places = items_of_vector(xs, x_list);
  std::vector<Term> heights = items_of_vector(ys, y_list);
  const Function::Form form = call.function->form;
  if (form == Function::Form::curve)
    return Interpolant::of_model(graph, call.name, places, heights);
  const Vector knots = rising_knots(places, heights, x_list);
  return (form == Function::Form::spline ? Interpolant::cubic : Interpolant::linear)(graph, knots,
                                                                                     heights);
}

}  // namespace

Term Unroller::call(const Syntax& call) {
  using Form = Function::Form;
  const auto& operands = call.operands;
  switch (call.function != nullptr ? call.function->form : Form::operation) {
    case Form::bessel:
      return bessel(call);
    case Form::mod: {
      const Term x = unroll(operands[0]);
      const Term period = unroll(operands[1]);
      const Term turns = graph_.apply(Op::floor, graph_.divide(x, period));
      return graph_.subtract(x, graph_.multiply(period, turns));
    }
    case Form::normcdf: {
      const Term z = graph_.divide(unroll(operands[0]), -std::numbers::sqrt2);
      return graph_.multiply(0.5, graph_.apply(Op::erfc, z));
    }
    case Form::interp:
    case Form::spline:
    case Form::curve:
      return interpolate(call);
    case Form::real:
    case Form::conj:
      return unroll_complex(operands[0]).re;
    case Form::imag:
      return unroll_complex(operands[0]).im;
    case Form::arg:
      return phase(graph_, unroll_complex(operands[0]));
    case Form::size: {
      Quantity written;
      return static_cast<double>(vector_in(call, operands[0], written).items.size());
    }
    case Form::fold:
    case Form::mean:
    case Form::norm:
      if (operands.size() == 1) return reduce_vector(call).re;
      break;
    case Form::operation:
      if (call.op == Op::abs) return modulus(graph_, unroll_complex(operands[0]));
      break;
  }
  Term result = unroll(operands[0]);
  if (operands.size() == 1) return graph_.apply(call.op, result);
  for (const Syntax& operand : std::span(operands).subspan(1)) {
    result = graph_.apply(call.op, result, unroll(operand));
  }
  return result;
}

Term Unroller::bessel(const Syntax& call) {
  constexpr double highest_order = 1000;  // The work grows with the order.
  const Term order = unroll(call.operands[0]);
  if (!order.known() || !(std::abs(order.value) <= highest_order)) {
    call.operands[0].reject("the order comes first, and must be a constant from -1000 to 1000");
  }
  return graph_.apply(call.op, order, unroll(call.operands[1]));
}

Complex Unroller::reduce_range(const Syntax& series) {
  const Syntax& term = series.operands[1];
  const bool may_be_complex = series.op == Op::add || series.op == Op::multiply;
  Reduction reduction(graph_, series);
  for_each(series.operands[0], [&](std::int64_t) {
    reduction.take(may_be_complex ? unroll_complex(term) : Complex{unroll(term)});
  });
  if (!reduction.has_value()) {
    series.reject(quote(series.name) + " has no value over an empty range" + indices_in_force());
  }
  return reduction.value();
}

Complex Unroller::reduce_vector(const Syntax& call) {
  const Syntax& operand = call.operands[0];
  if (operand.is_complex && (call.op == Op::min || call.op == Op::max)) refuse_complex(operand);
  Quantity written;
  const Quantity& vector = vector_in(call, operand, written);
  const std::pair key{&vector, call.function};
  if (const auto found = reductions_.find(key); found != reductions_.end()) return found->second;

  Reduction reduction(graph_, call);
  auto take = [&](Complex item) {
    spend(call);
    reduction.take(item);
  };
  for_each_number(vector, take);
  if (!reduction.has_value()) call.reject(quote(call.name) + " has no value for an empty vector");
  return &vector == &written ? reduction.value() : reductions_[key] = reduction.value();
}

Term Unroller::interpolate(const Syntax& call) {
  const Term x = unroll(call.operands[0]);
  const Syntax& x_list = call.operands[1];
  const Syntax& y_list = call.operands[2];
  if (x_list.is_complex || y_list.is_complex) refuse_complex(x_list.is_complex ? x_list : y_list);
  Quantity written_xs;
  Quantity written_ys;
  const Quantity& xs = vector_in(call, x_list, written_xs);
  const Quantity& ys = vector_in(call, y_list, written_ys);

  const std::tuple key{&xs, &ys, call.function};
  auto curve = interpolants_.find(key);
  if (curve == interpolants_.end()) {
    constexpr std::int64_t steps_for_a_knot = 8;
    spend(call, steps_for_a_knot * std::ssize(xs.items));
    curve = interpolants_.emplace(key, interpolant_for(graph_, call, xs, ys)).first;
  }
  const Term value = curve->second.at(graph_, x);
  const std::int64_t cost = curve->second.cost(x);
  if (&xs == &written_xs || &ys == &written_ys) interpolants_.erase(curve);
  spend(call, cost);
  return value;
}

const Quantity& Unroller::vector_in(const Syntax& call, const Syntax& operand, Quantity& written) {
  if (operand.kind == Syntax::Kind::list) {
    written.is_list = true;
    for (const Syntax& item : operand.operands)
      written.items.push_back(Quantity::of(unroll_complex(item)));
    return written;
  }
  if (operand.symbol != nullptr && operand.symbol->state == Symbol::State::growing) {
    operand.reject(quote(operand.name) +
                   " is circular: it is not whole yet, so use its earlier items");
  }
  if (operand.symbol != nullptr) {
    if (const Quantity& named = look_up(operand); named.is_list) return named;
  }
  const bool is_extreme = call.op == Op::min || call.op == Op::max;
  if (!call.function->is_reduction())
    operand.reject("expected a vector's name, or a list such as `[1, 2, 5]`");
  call.reject(quote(call.name) + " takes " + (is_extreme ? "2 or more arguments, " : "") +
              "the name of a vector, or a range, as in " + quote(call.name + "(i = 1..n, x[i])"));
}

}  // namespace ravine::formula
