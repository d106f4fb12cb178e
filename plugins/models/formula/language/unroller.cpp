#include "language/unroller.hpp"

#include <algorithm>

namespace ravine::formula {
namespace {

using Kind = Syntax::Kind;

[[noreturn]] void refuse_size(const Syntax& where) {
  where.reject("written out, the formulas would have more than " +
               std::to_string(unrolled_limit / 1'000'000) +
               " million numbers, names and operations: shorten the range, name repeated parts "
               "under `let`, or use `fit` for a sum over data");
}

}  // namespace

Term Unroller::unroll(const Syntax& syntax) {
  spend(syntax);
  if (syntax.is_complex) refuse_complex(syntax);
  switch (syntax.kind) {
    case Kind::name:
      if (syntax.symbol == nullptr) return static_cast<double>(indices_[syntax.index].value);
      return item_of(syntax, 0, syntax.symbol->quantity).re;
    case Kind::call:
      return call(syntax);
    case Kind::chain: {
      Term result = unroll(syntax.operands[0]);
      for (const Syntax& operand : std::span(syntax.operands).subspan(1)) {
        result = graph_.apply(operand.joint.op, result, unroll(operand));
      }
      return result;
    }
    case Kind::comparison:
      return compare(syntax);
    case Kind::all:
    case Kind::any:
      return connect(syntax);
    case Kind::choice:
      return choose(syntax).re;
    case Kind::series:
      return reduce_range(syntax).re;
    case Kind::moment:
      return moment(syntax).re;
    case Kind::list:
      refuse_list(syntax);
    default:
      return syntax.number;
  }
}

void Unroller::refuse_list(const Syntax& list) {
  list.reject("expected a number here, not a list: group with `(` and `)`");
}

Complex Unroller::moment(const Syntax& moment) {
  const Complex timed = unroll_complex(moment.operands[0]);
  const Term time = unroll(moment.operands[1]);
  return {at_time(moment, timed.re, time), at_time(moment, timed.im, time)};
}

Term Unroller::compare(const Syntax& comparison) {
  Term holds = 1;
  Term left = unroll(comparison.operands[0]);
  for (std::size_t k = 1; k < comparison.operands.size(); ++k) {
    const Joint& joint = comparison.operands[k].joint;
    const Term right = unroll(comparison.operands[k]);
    const Term link =
        joint.mirrored ? graph_.apply(joint.op, right, left) : graph_.apply(joint.op, left, right);
    holds = graph_.apply(Op::gate, holds, link);
    left = right;
  }
  return holds;
}

/// An operand matters only if those before it leave the answer open: `i > 1 and x[i - 1] > 0`.
Term Unroller::connect(const Syntax& connective) {
  const bool any = connective.kind == Kind::any;
  const auto flip = [&](Term truth) { return any ? graph_.subtract(1, truth) : truth; };
  Term open = 1;
  for (const Syntax& operand : connective.operands) {
    if (!open.is(0)) open = graph_.apply(Op::gate, open, flip(graph_.truth(unroll(operand))));
  }
  return flip(open);
}

/// A branch that is never taken is not unrolled, so its indices may be out of range.
Complex Unroller::choose(const Syntax& choice) {
  const Term condition = graph_.truth(unroll(choice.operands[0]));
  const Complex then = condition.is(0) ? Complex() : unroll_complex(choice.operands[1]);
  const Complex otherwise = condition.is(1) ? Complex() : unroll_complex(choice.operands[2]);
  return {graph_.choose(condition, then.re, otherwise.re),
          choice.is_complex ? graph_.choose(condition, then.im, otherwise.im) : 0};
}

std::pair<std::int64_t, std::int64_t> Unroller::ends_of(const Syntax& range) {
  const auto& ends = range.operands;
  const std::int64_t first = whole_number(ends[0], unroll(ends[0]), "the start of a range");
  const std::int64_t last = whole_number(ends[1], unroll(ends[1]), "the end of a range");
  if (last - first >= unrolled_limit - steps_) refuse_size(range);
  return {first, last};
}

void Unroller::with_index(const Syntax& range, std::int64_t value,
                          const std::function<void()>& body) {
  indices_.push_back({&range, value});
  const InForce in_force{indices_};
  spend(range);
  body();
}

void Unroller::for_each(const Syntax& range, const std::function<void(std::int64_t)>& body) {
  const auto [first, last] = ends_of(range);
  indices_.push_back({&range, first});
  const InForce in_force{indices_};
  const std::int64_t evidence_at = steps_ + unrolled_limit / 30;
  std::int64_t earlier_cost = 0;
  for (std::int64_t i = first; i <= last; ++i) {
    const std::int64_t before = steps_;
    indices_.back().value = i;
    spend(range);
    body(i);
    // Where much is spent, and the latest terms point beyond the limit, do not work up to it.
    // Terms that shrink, as a triangle's rows do, may come to only half of what they point to.
    const std::int64_t cost = steps_ - before;
    const std::int64_t to_come =
        std::min(cost, earlier_cost) * (last - i) / (cost < earlier_cost ? 2 : 1);
    if (steps_ > evidence_at && steps_ + to_come > unrolled_limit) refuse_size(range);
    earlier_cost = cost;
  }
}

void Unroller::spend(const Syntax& where, std::int64_t steps) {
  steps_ += steps;
  if (is_spent()) refuse_size(indices_.empty() ? where : *indices_.front().range);
}

std::string Unroller::indices_in_force() const {
  std::string text;
  for (const Index& index : indices_) {
    text +=
        (text.empty() ? " (at " : ", ") + index.range->name + " = " + std::to_string(index.value);
  }
  return text.empty() ? text : text + ')';
}

}  // namespace ravine::formula
