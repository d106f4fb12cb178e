// With the scale c and z = (r/c)², each loss is r² for small r, and its root is written so that it
// and its derivatives stay accurate there.
#include "problem/loss.hpp"

#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

Term signed_root(Graph& g, Term r, Term loss) {
  const Term root = g.apply(Op::sqrt, loss);
  return g.multiply(g.apply(Op::sign, r), root);
}

/// r² up to c, then 2c|r| - c².
Term huber(Graph& g, Term r, double c) {
  const Term size = g.apply(Op::abs, r);
  const Term beyond = signed_root(g, r, g.multiply(2 * c, g.subtract(size, c / 2)));
  return g.choose(g.apply(Op::less_equal, size, c), r, beyond);
}

/// 2c²(√(1 + z) - 1), which is 2r²/(1 + √(1 + z)).
Term soft_l1(Graph& g, Term r, double c) {
  const Term root = g.apply(Op::sqrt, g.add(1, g.square(g.divide(r, c))));
  return g.multiply(r, g.apply(Op::sqrt, g.divide(2, g.add(1, root))));
}

/// c² log(1 + z). Near 0 its root is r(1 - z/4 + 13z²/96 - 35z³/384 + ...).
Term cauchy(Graph& g, Term r, double c) {
  constexpr double series_suffices = 1e-4;
  const Term z = g.square(g.divide(r, c));
  Term series = -35.0 / 384;
  for (const double coefficient : {13.0 / 96, -0.25, 1.0}) {
    series = g.add(coefficient, g.multiply(z, series));
  }
  const Term near = g.multiply(r, series);
  const Term far = g.multiply(c, signed_root(g, r, g.apply(Op::log1p, z)));
  return g.choose(g.apply(Op::less, z, series_suffices), near, far);
}

double read_scale(Reader& reader, Node options) {
  const Node scale =
      options.is_map() ? Reader::Keys(reader, options, "a loss", {"scale"})["scale"] : options;
  if (!scale) return 1;
  const double value = reader.number(scale);
  if (value <= 0) scale.reject("a `scale` must be above 0");
  return value;
}

}  // namespace

Loss read_loss(Reader& reader, Node loss) {
  const bool has_options = loss.is_map() && loss.size() == 1;
  const Node name = has_options ? loss.key(0) : loss;
  if (!name.is_scalar()) loss.reject("expected a loss, such as `huber` or `{huber: {scale: 2}}`");
  const double scale = has_options ? read_scale(reader, loss.item(0)) : 1;
  if (name.text() == "squares") return {};
  if (name.text() == "huber") return {huber, scale};
  if (name.text() == "soft-l1") return {soft_l1, scale};
  if (name.text() == "cauchy") return {cauchy, scale};
  const std::vector<std::string> losses{"squares", "huber", "soft-l1", "cauchy"};
  const std::string nearest = did_you_mean(name.text(), losses);
  name.reject("unknown loss " + quote(name.text()) +
              (nearest.empty() ? "; choose " + listed(losses, "or") : nearest));
}

}  // namespace ravine::formula
