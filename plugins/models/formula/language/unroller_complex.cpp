// The part of the Unroller that writes out complex formulas, each as two real ones.
#include <algorithm>
#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "language/unroller.hpp"

namespace ravine::formula {

Complex Unroller::unroll_complex(const Syntax& syntax) {
  if (!syntax.is_complex) return {unroll(syntax)};
  constexpr std::int64_t steps_for_both_parts = 4;
  spend(syntax, steps_for_both_parts);
  const auto& operands = syntax.operands;
  switch (syntax.kind) {
    case Syntax::Kind::number:
      return {0, syntax.number};
    case Syntax::Kind::name:
      return item_of(syntax, 0, syntax.symbol->quantity);
    case Syntax::Kind::moment:
      return moment(syntax);
    case Syntax::Kind::series:
      return reduce_range(syntax);
    case Syntax::Kind::choice:
      return choose(syntax);
    case Syntax::Kind::chain: {
      Complex result = unroll_complex(operands[0]);
      for (const Syntax& operand : std::span(operands).subspan(1)) {
        result = apply_complex(graph_, operand.joint.op, result, unroll_complex(operand));
      }
      return result;
    }
    case Syntax::Kind::call: {
      if (syntax.function != nullptr && syntax.function->is_reduction())
        return reduce_vector(syntax);
      const Complex z = unroll_complex(operands[0]);
      if (syntax.name == "conj") return {z.re, graph_.subtract(0, z.im)};
      return apply_complex(graph_, syntax.op, z);
    }
    default:
      refuse_list(syntax);
  }
}

void Unroller::refuse_complex(const Syntax& syntax) {
  const Syntax* cause = &syntax;
  while (cause->kind != Syntax::Kind::name && cause->kind != Syntax::Kind::number) {
    cause = &*std::ranges::find_if(cause->operands, &Syntax::is_complex);
  }
  const bool is_literal = cause->kind == Syntax::Kind::number;
  const std::string number = show(cause->number, 12);
  cause->reject(
      quote(is_literal ? number + 'j' : cause->name) +
      " is complex, but a real number is needed here: take `real`, `imag`, `abs` or `arg`" +
      (is_literal ? ", or write " + quote(number + "*j") + " for a product" : ""));
}

}  // namespace ravine::formula
