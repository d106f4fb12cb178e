#include "analysis/factor_builder.hpp"

#include "analysis/squares.hpp"

namespace ravine::formula {
namespace {

using FactorKind = Factor::Kind;

/// Multiplying out shows a quadratic form, but two long sums would give too many products.
constexpr std::size_t most_products_by_expansion = 16;

constexpr std::size_t most_terms_of_an_expanded_square = 8;

bool is_multiple(const Affine& a) { return a.constant == 0 && a.terms.size() == 1; }

/// The number r for which a - r b is constant, if there is one.
std::optional<double> ratio_of_terms(const Affine& a, const Affine& b) {
  if (a.terms.empty() || a.terms.size() != b.terms.size()) return std::nullopt;
  const double ratio = a.terms.begin()->second / b.terms.begin()->second;
  const auto matches = [ratio](const auto& p, const auto& q) {
    return p.first == q.first &&
           std::abs(p.second - ratio * q.second) <= epsilon * std::abs(p.second);
  };
  if (!std::equal(a.terms.begin(), a.terms.end(), b.terms.begin(), matches)) return std::nullopt;
  return ratio;
}

}  // namespace

FactorBuilder::FactorBuilder(const std::vector<Variable>& variables)
    : form_{variables.size(), std::vector<Factor>(variables.size()), 0, {}} {
  for (const Variable& v : variables) ranges_.push_back({v.lower, v.upper});
}

Affine FactorBuilder::product(const Affine& a, const Affine& b) {
  if (a.terms.empty()) return b.times(a.constant);
  if (b.terms.empty()) return a.times(b.constant);
  if (const std::optional<double> ratio = ratio_of_terms(a, b))
    return power(b, 2).times(*ratio).add(b, a.constant - *ratio * b.constant);

  const bool is_short = std::min(a.terms.size(), b.terms.size()) == 1 ||
                        a.terms.size() * b.terms.size() <= most_products_by_expansion;
  const bool expands =
      (is_multiple(a) && is_multiple(b)) || (is_short && is_in_variables(a) && is_in_variables(b));
  return expands ? multiplied_out(a, b) : product_of_factors(factor(a), factor(b));
}

Affine FactorBuilder::multiplied_out(const Affine& a, const Affine& b) {
  Affine result = a.times(b.constant).add(b, a.constant);
  result.constant = a.constant * b.constant;
  for (const auto& [f, v] : a.terms) {
    for (const auto& [g, w] : b.terms) result.add(product_of_factors(f, g), v * w);
  }
  return result;
}

Affine FactorBuilder::quotient(const Affine& a, const Affine& b) {
  // x / (1 + x) is 1 - 1 / (1 + x), which is plainly concave.
  if (const std::optional<double> ratio = ratio_of_terms(a, b))
    return power(b, -1).times(a.constant - *ratio * b.constant).add(*ratio);
  return product(a, power(b, -1));
}

Affine FactorBuilder::power(const Affine& a, double exponent) {
  if (a.terms.empty() || exponent == 0) return std::pow(a.constant, exponent);
  if (exponent == 1) return a;
  if (!is_multiple(a) || (a.terms.begin()->second < 0 && !is_whole(exponent)))
    return power_of_factor(factor(a), exponent);
  const auto [f, weight] = *a.terms.begin();
  return power_of_factor(f, exponent).times(std::pow(weight, exponent));
}

Affine FactorBuilder::exp(const Affine& a) {
  if (a.terms.empty()) return std::exp(a.constant);
  return affine_of(intern({FactorKind::exp, 0, {factor(a)}}));
}

Affine FactorBuilder::log(const Affine& a) {
  if (a.terms.empty()) return std::log(a.constant);
  return affine_of(intern({FactorKind::log, 0, {factor(a)}}));
}

Affine FactorBuilder::max(const Affine& a, const Affine& b) {
  if (range(a).lower >= range(b).upper) return a;
  if (range(b).lower >= range(a).upper) return b;
  const std::size_t first = factor(a);
  const std::size_t f = intern({FactorKind::max, 0, {first, factor(b)}});
  return affine_of(f);
}

Affine FactorBuilder::opaque() {
  ranges_.emplace_back();
  return affine_of(form_.add({FactorKind::opaque}));
}

std::size_t FactorBuilder::factor(const Affine& a) {
  const Affine completed = with_squares_completed(a);
  if (!has_product_of_variables(completed)) return plain_factor(completed);
  // In (x - 1)^2 + x*y + y^2, the form shows itself only once the first square is multiplied out.
  const Affine whole = with_squares_completed(with_squares_expanded(a));
  return plain_factor(has_product_of_variables(whole) ? completed : whole);
}

std::size_t FactorBuilder::plain_factor(const Affine& a) {
  return is_multiple(a) && a.terms.begin()->second == 1 ? a.terms.begin()->first : intern(a.sum());
}

std::size_t FactorBuilder::intern(Factor made) {
  const auto is_finite = [](double number) { return std::isfinite(number); };
  if (!is_finite(made.constant) ||
      !std::all_of(made.weights.begin(), made.weights.end(), is_finite))
    return opaque().terms.begin()->first;
  const auto [entry, is_new] = known_.try_emplace(made, form_.factors.size());
  if (is_new) {
    ranges_.push_back(made.range(ranges_));
    form_.add(std::move(made));
  }
  return entry->second;
}

Affine FactorBuilder::product_of_factors(std::size_t a, std::size_t b) {
  if (a == b) return power_of_factor(a, 2);
  std::optional<Monomial> powers = monomial(a);
  const std::optional<Monomial> others = monomial(b);
  if (powers && others) {
    for (const auto& [base, exponent] : *others) (*powers)[base] += exponent;
    if (const std::optional<Affine> simple = simplified(*powers)) return *simple;
  }
  return affine_of(intern({FactorKind::product, 0, {std::min(a, b), std::max(a, b)}}));
}

Affine FactorBuilder::power_of_factor(std::size_t a, double exponent) {
  std::optional<Monomial> powers = monomial(a);
  // The root of a sum of squares stays as it is, to be known for a norm.
  const bool is_root =
      form_.factors[a].kind == FactorKind::power && form_.factors[a].constant == 0.5;
  if (powers && (!is_root || exponent == 2)) {
    for (auto& [base, own] : *powers) own *= exponent;
    if (const std::optional<Affine> simple = simplified(*powers)) return *simple;
  }
  return affine_of(intern({FactorKind::power, exponent, {a}}));
}

std::optional<FactorBuilder::Monomial> FactorBuilder::monomial(std::size_t f) const {
  if (const auto found = monomials_.find(f); found != monomials_.end()) return found->second;
  const Factor& made = form_.factors[f];
  const auto is_base = [&](std::size_t g) { return ranges_[g].lower >= 0; };
  const bool has_bases = std::all_of(made.operands.begin(), made.operands.end(), is_base);
  if (made.kind == FactorKind::power && has_bases)
    return Monomial{{made.operands[0], made.constant}};
  if (made.kind == FactorKind::product && has_bases)
    return Monomial{{made.operands[0], 1}, {made.operands[1], 1}};
  return is_base(f) ? std::optional(Monomial{{f, 1}}) : std::nullopt;
}

/// One base gives one power. Several with negative exponents give a convex exponential of logs.
std::optional<Affine> FactorBuilder::simplified(const Monomial& powers) {
  if (powers.size() == 1) {
    const auto [base, exponent] = *powers.begin();
    if (exponent == 0) return Affine(1);
    if (exponent != 1) return affine_of(intern({FactorKind::power, exponent, {base}}));
    const Factor& sum = form_.factors[base];
    return sum.kind == FactorKind::sum ? Affine(sum) : affine_of(base);
  }
  const auto is_falling = [&](const auto& p) { return p.second < 0 && ranges_[p.first].lower > 0; };
  if (!std::all_of(powers.begin(), powers.end(), is_falling)) return std::nullopt;
  Affine logarithm;
  for (const auto& [base, exponent] : powers) logarithm.add(log(affine_of(base)), exponent);
  Affine result = exp(logarithm);
  monomials_[result.terms.begin()->first] = powers;
  return result;
}

bool FactorBuilder::is_in_variables(const Affine& a) const {
  return a.terms.rbegin()->first < form_.variable_count;
}

bool FactorBuilder::has_product_of_variables(const Affine& a) const {
  return std::ranges::any_of(a.terms, [&](const auto& term) {
    const Factor& made = form_.factors[term.first];
    return made.kind == FactorKind::product && made.operands.back() < form_.variable_count;
  });
}

Affine FactorBuilder::with_squares_expanded(const Affine& a) {
  Affine result = a;
  for (const auto& [f, weight] : a.terms) {
    if (form_.factors[f].kind != FactorKind::power || form_.factors[f].constant != 2) continue;
    const Factor& sum = form_.factors[form_.factors[f].operands[0]];
    if (sum.kind != FactorKind::sum || sum.operands.size() > most_terms_of_an_expanded_square)
      continue;
    const Affine base(sum);
    if (is_in_variables(base))
      result.add(affine_of(f), -weight).add(multiplied_out(base, base), weight);
  }
  return result;
}

/// Writes each definite quadratic form in the variables as a sum of squares.
Affine FactorBuilder::with_squares_completed(Affine a) {
  std::vector<QuadraticTerm> quadratic;
  const std::size_t n = form_.variable_count;
  for (auto term = a.terms.lower_bound(n); term != a.terms.end(); ++term) {
    const Factor& made = form_.factors[term->first];
    const bool is_quadratic =
        made.kind == FactorKind::product || (made.kind == FactorKind::power && made.constant == 2);
    if (is_quadratic && made.operands.back() < n)
      quadratic.push_back({made.operands.front(), made.operands.back(), term->second, term->first});
  }
  for (const SumOfSquares& block : complete_squares(quadratic)) {
    for (const std::size_t f : block.replaced) a.terms.erase(f);
    for (const Square& square : block.squares) {
      Affine base;
      base.terms = square.base;
      a.add(affine_of(intern({FactorKind::power, 2, {plain_factor(base)}})), square.weight);
    }
  }
  return a;
}

Interval FactorBuilder::range(const Affine& a) const { return a.sum().range(ranges_); }

Factorable FactorBuilder::finish(std::size_t objective,
                                 const std::vector<std::size_t>& constraints) && {
  std::vector<bool> needed(form_.factors.size());
  needed[objective] = true;
  for (const std::size_t f : constraints) needed[f] = true;
  for (std::size_t f = needed.size(); f-- > 0;) {
    for (const std::size_t operand : form_.factors[f].operands)
      needed[operand] = needed[operand] || needed[f];
  }
  Factorable kept{form_.variable_count, {}, 0, {}};
  std::vector<std::size_t> place(needed.size());
  for (std::size_t f = 0; f < needed.size(); ++f) {
    if (f >= form_.variable_count && !needed[f]) continue;
    for (std::size_t& operand : form_.factors[f].operands) operand = place[operand];
    place[f] = kept.add(std::move(form_.factors[f]));
  }
  kept.objective = place[objective];
  for (const std::size_t f : constraints) kept.constraints.push_back(place[f]);
  return kept;
}

}  // namespace ravine::formula
