#include "envelope.hpp"

#include "numerics/factorable/convexity.hpp"

namespace ravine::branching {
namespace {

/// An integer with at most this many steps gets a binary for each, which makes its factors exact.
constexpr double most_steps_spelt_out = 8;

/// Takes off the padding around 0 and whole numbers, which would become tiny coefficients, and
/// drops an end so far out that it would swamp the others.
Interval tidied(Interval range, const Outline::Part& part) {
  constexpr double rounding = 1e-11;
  constexpr double farthest = 1e9;
  if (part.is_whole) range = {std::ceil(range.lower - 1e-9), std::floor(range.upper + 1e-9)};
  if (range.lower < 0 && range.lower > -rounding * part.size) range.lower = 0;
  if (range.upper > 0 && range.upper < rounding * part.size && range.lower <= 0) range.upper = 0;
  if (range.lower < -farthest * part.size) range.lower = -infinity;
  if (range.upper > farthest * part.size) range.upper = infinity;
  return {range.lower, std::max(range.lower, range.upper)};
}

/// What is made of fixed variables has a range that is only padding.
bool is_thin(Interval range) {
  return range.is_finite() && range.width() <= 1e3 * interval_padding * std::abs(range.lower);
}

}  // namespace

Envelope::Envelope(const Formulation& formulation, const Outline& outline, const Box& ranges)
    : problem_(formulation.problem),
      form_(formulation.form),
      outline_(outline),
      ranges_(ranges),
      lifted_(ranges.size()) {
  for (std::size_t f = 0; f < ranges_.size(); ++f) {
    const Factor& factor = form_.factors[f];
    if (f >= form_.variable_count || !problem_.is_discrete(f))
      ranges_[f] = tidied(ranges_[f], outline[f]);
    if (!formulation.is_convex && is_thin(ranges_[f])) ranges_[f].upper = ranges_[f].lower;
    if (f >= form_.variable_count && !outline[f].needs_floor && !outline[f].needs_ceiling) continue;
    if (lift_as_multiple(f)) continue;
    add_column(f);
    if (outline.is_cone(f)) {
      enclose_cone(f);
    } else if (factor.is_univariate()) {
      enclose_univariate(f);
    } else if (factor.kind == Factor::Kind::product) {
      enclose_product(f);
    } else if (factor.kind == Factor::Kind::max) {
      enclose_max(f);
    }
  }
}

Vector Envelope::factors_at(const Vector& columns) const {
  Vector values;
  for (const Affine& factor : lifted_) values.push_back(factor.at(columns));
  return values;
}

/// A product with a fixed operand needs no column. Returns whether it is one.
bool Envelope::lift_as_multiple(std::size_t f) {
  const Factor& factor = form_.factors[f];
  for (std::size_t k = 0; k < 2 && factor.kind == Factor::Kind::product; ++k) {
    const Interval fixed = ranges_[factor.operands[k]];
    if (!fixed.is_point()) continue;
    lifted_[f] = fixed.lower * lifted_[factor.operands[1 - k]];
    return true;
  }
  return false;
}

void Envelope::add_column(std::size_t f) {
  const Factor& factor = form_.factors[f];
  if (factor.kind == Factor::Kind::sum) {
    lifted_[f] = factor.constant;
    for (std::size_t k = 0; k < factor.operands.size(); ++k)
      lifted_[f].add(lifted_[factor.operands[k]], factor.weights[k]);
    return;
  }
  const bool is_variable = factor.kind == Factor::Kind::variable;
  const ravine_problem& raw = *problem_.raw();
  Vector values;
  if (is_variable && raw.variable_kinds[f] == RAVINE_CATALOGUE)
    values.assign(raw.catalogues[f], raw.catalogues[f] + raw.catalogue_sizes[f]);
  lifted_[f] = linear.add_column(ranges_[f], outline_[f].size, is_variable && outline_[f].is_whole,
                                 std::move(values));
}

void Envelope::enclose_univariate(std::size_t f) {
  const Factor& factor = form_.factors[f];
  const Outline::Part& part = outline_[f];
  const std::size_t operand = factor.operands[0];
  const Affine& a = lifted_[operand];
  const Interval range = ranges_[operand];
  if (!a.terms.empty() && form_.factors[operand].kind == Factor::Kind::sum &&
      form_.factors[operand].range(ranges_).lower < 0 && range.lower >= 0)
    linear.require_at_most(range.lower, a);  // The function's domain.
  const Form curve = own_form(factor, ranges_);
  if (curve == Form::general) return;
  const double up = curve == Form::convex ? 1 : -1;

  std::set<double> touched;
  for (const double wanted : part.tangents) {
    if (!(curve == Form::convex ? part.needs_floor : part.needs_ceiling)) break;
    // Between two integers the chord is closer than any tangent, and no allowed value lies there.
    const bool is_chord = outline_[operand].is_whole && !range.is_point();
    const double at = is_chord ? std::min(std::floor(range.nearest(wanted) + 1e-6), range.upper - 1)
                               : range.nearest(wanted);
    const double value = factor.value_at(at);
    const double slope = is_chord ? factor.value_at(at + 1) - value : factor.slope_at(at);
    const bool is_flat = slope != 0 && std::abs(slope) * outline_[operand].size < 1e-9 * part.size;
    if (!is_flat && touched.insert(at).second)
      linear.require_at_most(up * (value + slope * (a - at)), up * lifted_[f]);
  }

  if (!(curve == Form::convex ? part.needs_ceiling : part.needs_floor) || !range.is_finite())
    return;
  const Pieces& pieces = pieces_of(operand);
  Affine secants = factor.value_at(range.lower);
  for (std::size_t s = 0; s < pieces.filled.size(); ++s)
    secants.add(pieces.filled[s],
                factor.value_at(pieces.ends[s + 1]) - factor.value_at(pieces.ends[s]));
  linear.require_at_most(up * lifted_[f], up * secants);
}

/// A norm is at least its vector's component along any direction.
void Envelope::enclose_cone(std::size_t f) {
  const Factor& sum = form_.factors[form_.factors[f].operands[0]];
  const auto component = [&](std::size_t k) {
    return std::sqrt(sum.weights[k]) * lifted_[form_.factors[sum.operands[k]].operands[0]];
  };
  for (std::size_t k = 0; k < sum.operands.size(); ++k) {
    for (const double sign : {-1, 1}) linear.require_at_most(sign * component(k), lifted_[f]);
  }
  for (const Vector& direction : outline_[f].directions) {
    Affine along = direction[0] * std::sqrt(sum.constant);
    for (std::size_t k = 0; k < sum.operands.size(); ++k) along.add(component(k), direction[1 + k]);
    linear.require_at_most(along, lifted_[f]);
  }
}

void Envelope::enclose_max(std::size_t f) {
  const std::vector<std::size_t>& operands = form_.factors[f].operands;
  for (const std::size_t operand : operands) linear.require_at_most(lifted_[operand], lifted_[f]);
  if (!outline_[f].needs_ceiling) return;
  Affine is_smaller = linear.add_binary();
  for (const std::size_t operand : operands) {
    const double reach = ranges_[f].upper - ranges_[operand].lower;
    linear.require_at_most(lifted_[f], lifted_[operand] + reach * is_smaller);
    is_smaller = 1 - is_smaller;
  }
}

/// With a = start + Σ length·filled, the product is start·b + Σ length·(filled·b), and all but one
/// of those last products have an operand at 0 or 1, where McCormick's planes are exact.
void Envelope::enclose_product(std::size_t f) {
  const Outline::Part& part = outline_[f];
  const std::size_t a = form_.factors[f].operands[part.parted];
  const std::size_t b = form_.factors[f].operands[1 - part.parted];

  add_mccormick(lifted_[f], lifted_[a], ranges_[a], lifted_[b], ranges_[b], part);
  if (!ranges_[a].is_finite() || !ranges_[b].is_finite()) return;
  const Pieces& pieces = pieces_of(a);
  if (pieces.filled.size() < 2) return;

  Affine total = pieces.ends[0] * lifted_[b];
  for (std::size_t s = 0; s < pieces.filled.size(); ++s) {
    const Affine share = linear.add_column(hull({0, 0}, ranges_[b]), outline_[b].size);
    add_mccormick(share, pieces.filled[s], {0, 1}, lifted_[b], ranges_[b], part);
    total.add(share, pieces.ends[s + 1] - pieces.ends[s]);
  }
  linear.require_equal(lifted_[f], total);
}

void Envelope::add_mccormick(const Affine& product, const Affine& a, Interval of_a, const Affine& b,
                             Interval of_b, const Outline::Part& sides) {
  const auto plane = [&](double p, double q) { return p * b + q * a - p * q; };
  if (sides.needs_floor) {
    linear.require_at_most(plane(of_a.lower, of_b.lower), product);
    linear.require_at_most(plane(of_a.upper, of_b.upper), product);
  }
  if (sides.needs_ceiling) {
    linear.require_at_most(product, plane(of_a.lower, of_b.upper));
    linear.require_at_most(product, plane(of_a.upper, of_b.lower));
  }
}

const Envelope::Pieces& Envelope::pieces_of(std::size_t f) {
  const auto [entry, is_new] = pieces_.try_emplace(f);
  Pieces& pieces = entry->second;
  if (!is_new) return pieces;
  const Interval range = ranges_[f];
  const bool is_spelt_out = outline_[f].is_whole && range.width() <= most_steps_spelt_out;
  pieces.ends = {range.lower};
  if (range.is_point()) return pieces;
  for (int step = 1; is_spelt_out && step < range.width(); ++step)
    pieces.ends.push_back(range.lower + step);
  for (const double at : outline_[f].breakpoints) {
    const double margin = 1e-6 * range.width();
    if (!is_spelt_out && at > range.lower + margin && at < range.upper - margin)
      pieces.ends.push_back(at);
  }
  pieces.ends.push_back(range.upper);
  if (pieces.ends.size() == 2) {
    pieces.filled = {(1 / range.width()) * (lifted_[f] - range.lower)};
    return pieces;
  }

  Affine total = range.lower;
  for (std::size_t s = 0; s + 1 < pieces.ends.size(); ++s) {
    const Affine filled = linear.add_column({0, 1}, 1, is_spelt_out);
    if (s > 0) {
      const Affine is_begun = is_spelt_out ? filled : linear.add_binary();
      if (!is_spelt_out) linear.require_at_most(filled, is_begun);
      linear.require_at_most(is_begun, pieces.filled.back());
    }
    total.add(filled, pieces.ends[s + 1] - pieces.ends[s]);
    pieces.filled.push_back(filled);
  }
  linear.require_equal(lifted_[f], total);
  return pieces;
}

}  // namespace ravine::branching
