// Each step that adds to the graph is a statement of its own: the order in which a call's arguments
// are evaluated depends on the compiler, and the order of the vertices decides the last bits.
#include "language/complex.hpp"

#include <cassert>
#include <numbers>

namespace ravine::formula {
namespace {

class ComplexAlgebra {
 public:
  explicit ComplexAlgebra(Graph& graph) : g_(graph) {}

  Complex multiply(Complex a, Complex b) {
    const Term re_re = times(a.re, b.re);
    const Term re_im = times(a.re, b.im);
    return {g_.subtract(re_re, times(a.im, b.im)), g_.add(re_im, times(a.im, b.re))};
  }

  Complex divide(Complex a, Complex b) {
    if (b.im.is(0)) return over(a, b.re);
    if (b.re.is(0)) return over({a.im, minus(a.re)}, b.im);
    const Complex numerator = multiply(a, {b.re, minus(b.im)});
    return over(numerator, squared_modulus(g_, b));
  }

  Complex power(Complex z, Complex exponent) {
    if (!exponent.im.is(0)) return exp(multiply(exponent, log(z)));
    constexpr double most_by_squaring = 16;
    const Term n = exponent.re;
    if (n.known() && n.value == std::floor(n.value) && std::abs(n.value) <= most_by_squaring) {
      return whole_power(z, static_cast<int>(n.value));
    }
    const Term radius = g_.apply(Op::power, modulus(g_, z), n);
    return polar(radius, times(n, phase(g_, z)));
  }

  Complex exp(Complex z) { return polar(g_.apply(Op::exp, z.re), z.im); }
  Complex log(Complex z) { return {g_.apply(Op::log, modulus(g_, z)), phase(g_, z)}; }

  /// sinh z = sinh x cos y + j cosh x sin y. For cosh z, sinh and cosh change places.
  Complex hyperbolic(Op op, Complex z) {
    const Complex turn = polar(1, z.im);
    return {times(g_.apply(op, z.re), turn.re),
            times(g_.apply(op == Op::sinh ? Op::cosh : Op::sinh, z.re), turn.im)};
  }

  /// With t = tanh x, it is (t + j sin y cos y / cosh² x) / (cos² y + t² sin² y), which unlike
  /// sinh z / cosh z does not overflow, as it would for a long line or a thick diffusion layer.
  Complex tanh(Complex z) {
    const auto [cosine, sine] = polar(1, z.im);
    const Term t = g_.apply(Op::tanh, z.re);
    const Term sech_squared = g_.square(g_.divide(1, g_.apply(Op::cosh, z.re)));
    const Complex numerator{t, times(times(sine, cosine), sech_squared)};
    return over(numerator, squared_modulus(g_, {cosine, times(t, sine)}));
  }

  Complex times_j(Complex z) { return {minus(z.im), z.re}; }
  Complex over_j(Complex z) { return {z.im, minus(z.re)}; }
  Term minus(Term a) {
    return g_.subtract(0, a);
  }  // A known 0 keeps its sign, and its side of the cut.

 private:
  /// Half the parts in a formula are known to be 0, and are best left out.
  Term times(Term a, Term b) { return a.is(0) || b.is(0) ? 0 : g_.multiply(a, b); }
  Complex over(Complex z, Term divisor) {
    return {g_.divide(z.re, divisor), z.im.is(0) ? 0 : g_.divide(z.im, divisor)};
  }
  Complex polar(Term radius, Term angle) {
    return {times(radius, g_.apply(Op::cos, angle)), times(radius, g_.apply(Op::sin, angle))};
  }

  Complex whole_power(Complex z, int n) {
    if (n < 0) return divide({1}, whole_power(z, -n));
    if (n == 0) return {1};
    const Complex half = whole_power(z, n / 2);
    const Complex even = multiply(half, half);
    return n % 2 == 0 ? even : multiply(even, z);
  }

  Graph& g_;
};

}  // namespace

Complex apply_complex(Graph& graph, Op op, Complex a, Complex b) {
  ComplexAlgebra algebra(graph);
  if (op == Op::multiply) return algebra.multiply(a, b);
  if (op == Op::divide) return algebra.divide(a, b);
  if (op == Op::power) return algebra.power(a, b);
  assert(op == Op::add || op == Op::subtract);
  return {graph.apply(op, a.re, b.re), graph.apply(op, a.im, b.im)};
}

Complex apply_complex(Graph& graph, Op op, Complex z) {
  ComplexAlgebra algebra(graph);
  switch (op) {
    case Op::sqrt:
      return algebra.power(z, {0.5});
    case Op::exp:
      return algebra.exp(z);
    case Op::log:
      return algebra.log(z);
    case Op::log10:
      return algebra.multiply(algebra.log(z), {std::numbers::log10e});
    case Op::sinh:
    case Op::cosh:
      return algebra.hyperbolic(op, z);
    case Op::tanh:
      return algebra.tanh(z);
    case Op::sin:
      return algebra.over_j(algebra.hyperbolic(Op::sinh, algebra.times_j(z)));
    case Op::cos:
      return algebra.hyperbolic(Op::cosh, algebra.times_j(z));
    case Op::tan:
      return algebra.over_j(algebra.tanh(algebra.times_j(z)));
    default:
      assert(op == Op::negate);
      return {algebra.minus(z.re), algebra.minus(z.im)};
  }
}

Term modulus(Graph& graph, Complex z) {
  if (z.re.is(0) || z.im.is(0)) return graph.apply(Op::abs, z.re.is(0) ? z.im : z.re);
  return graph.apply(Op::hypot, z.re, z.im);
}

Term squared_modulus(Graph& graph, Complex z) {
  const Term real_part = graph.square(z.re);
  return graph.add(real_part, graph.square(z.im));
}

Term phase(Graph& graph, Complex z) { return graph.apply(Op::atan2, z.im, z.re); }

}  // namespace ravine::formula
