#include "language/unroller.hpp"

#include <algorithm>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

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
  const auto& operands = syntax.operands;
  switch (syntax.kind) {
    case Kind::name:
      return value_of(syntax);
    case Kind::call:
    case Kind::chain: {
      Term result = unroll(operands[0]);
      if (operands.size() == 1) return graph_.apply(syntax.op, result);
      for (std::size_t k = 1; k < operands.size(); ++k) {
        const Op op = syntax.kind == Kind::call ? syntax.op : operands[k].joint.op;
        result = graph_.apply(op, result, unroll(operands[k]));
      }
      return result;
    }
    case Kind::comparison:
      return compare(syntax);
    case Kind::all:
    case Kind::any:
      return connect(syntax);
    case Kind::choice:
      return choose(syntax);
    case Kind::series: {
      Term total = syntax.op == Op::add ? 0 : 1;
      for_each(operands[0],
               [&](std::int64_t) { total = graph_.apply(syntax.op, total, unroll(operands[1])); });
      return total;
    }
    default:
      return syntax.number;
  }
}

Term Unroller::value_of(const Syntax& name) {
  if (name.symbol == nullptr) return static_cast<double>(indices_[name.index].value);
  const Quantity& quantity = look_up(name);
  if (quantity.is_list) {
    name.reject(quote(name.name) + (name.operands.empty() ? " is a vector" : " has more indices") +
                ": name one item, as in " +
                quote(name.name + (name.operands.empty() ? "[1]" : "[1][1]")) + ", or use `sum`");
  }
  return quantity.term;
}

const Quantity& Unroller::look_up(const Syntax& name) {
  const Quantity* quantity = &name.symbol->quantity;
  for (std::size_t k = 0; k < name.operands.size(); ++k) {
    if (!quantity->is_list) {
      name.operands[k].reject(quote(name.name) + (k == 0
                                                      ? " is one number, so it takes no index"
                                                      : " has fewer indices than are given here"));
    }
    const std::int64_t index = whole_number(name.operands[k], "an index");
    const auto position = static_cast<std::size_t>(index - quantity->first_index);
    if (position >= quantity->items.size()) refuse_index(name, k, *quantity, index);
    quantity = &quantity->items[position];
  }
  return *quantity;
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
Term Unroller::choose(const Syntax& choice) {
  const Term condition = graph_.truth(unroll(choice.operands[0]));
  const Term then = condition.is(0) ? 0 : unroll(choice.operands[1]);
  const Term otherwise = condition.is(1) ? 0 : unroll(choice.operands[2]);
  return graph_.choose(condition, then, otherwise);
}

void Unroller::for_each(const Syntax& range, const std::function<void(std::int64_t)>& body) {
  const std::int64_t first = whole_number(range.operands[0], "the start of a range");
  const std::int64_t last = whole_number(range.operands[1], "the end of a range");
  if (last - first >= unrolled_limit - steps_) refuse_size(range);

  struct InForce {
    std::vector<Index>& indices;
    ~InForce() { indices.pop_back(); }
  };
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

std::int64_t Unroller::whole_number(const Syntax& syntax, const char* role) {
  const Term term = unroll(syntax);
  if (!term.known()) {
    syntax.reject(std::string(role) +
                  " must not depend on a variable or on the data; to pick an item, write "
                  "`sum(i = 1..n, if(i == k, c[i], 0))`");
  }
  const double whole = std::round(term.value);
  constexpr double rounding = 1e-9;  // As in 0.3/0.1.
  if (!(std::abs(term.value - whole) <= rounding)) {
    syntax.reject(std::string(role) + " must be a whole number, not " + show(term.value, 12) +
                  indices_in_force());
  }
  constexpr double beyond_any_limit = 1e18;
  return static_cast<std::int64_t>(std::clamp(whole, -beyond_any_limit, beyond_any_limit));
}

void Unroller::refuse_index(const Syntax& name, std::size_t k, const Quantity& list,
                            std::int64_t index) const {
  const Syntax& where = name.operands[k];
  if (name.symbol->state == Symbol::State::growing && index >= list.first_index) {
    where.reject(quote(name.name) + " is circular: it may use only its earlier items, not item " +
                 std::to_string(index) + indices_in_force());
  }
  const std::string fault = "the index " + std::to_string(index) + " is out of range" +
                            indices_in_force() + ": " + quote(name.name);
  const std::string first = std::to_string(list.first_index);
  if (name.symbol->state == Symbol::State::growing) where.reject(fault + " begins at " + first);
  if (list.items.empty()) where.reject(fault + " is empty");
  const auto last = list.first_index + static_cast<std::int64_t>(list.items.size()) - 1;
  where.reject(fault + " has the items " + first + ".." + std::to_string(last));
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
