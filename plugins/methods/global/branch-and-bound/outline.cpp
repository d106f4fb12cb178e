#include "outline.hpp"

#include "numerics/factorable/convexity.hpp"
#include "numerics/linalg/algebra.hpp"

namespace ravine::branching {
namespace {

using Kind = Factor::Kind;

/// Tangents closer than this share of their operand's size differ by less than a solver can see.
constexpr double least_tangent_spacing = 1e-5;
/// Each breakpoint costs the master a binary variable.
constexpr std::size_t most_new_breakpoints = 8;

/// Whether `points` gained `at`, which it does if none of them is within `spacing`.
bool insert_apart(std::set<double>& points, double at, double spacing) {
  const auto next = points.lower_bound(at - spacing);
  return (next == points.end() || *next > at + spacing) && points.insert(at).second;
}

bool has_pole(const Factor& factor) {
  return factor.kind == Kind::log || (factor.kind == Kind::power && factor.constant < 1);
}

}  // namespace

Outline::Outline(const Formulation& formulation, const std::vector<bool>& followed, const Vector& x)
    : formulation_(formulation),
      form_(formulation.form),
      ranges_(form_.ranges(formulation.root)),
      parts_(form_.factors.size()) {
  find_sides(followed);
  const Vector values = form_.values(x);
  for (std::size_t f = 0; f < parts_.size(); ++f) describe(f, values);
  choose_parted_operands();
  touch(x);
  for (std::size_t f = 0; f < parts_.size(); ++f) {
    if (form_.factors[f].is_univariate()) spread_tangents(f, values[form_.factors[f].operands[0]]);
  }
}

bool Outline::is_cone(std::size_t f) const {
  return parts_[f].needs_floor && !parts_[f].needs_ceiling && is_norm(form_, form_.factors[f]);
}

void Outline::find_sides(const std::vector<bool>& followed) {
  parts_[form_.objective].needs_floor = followed.back();
  for (std::size_t j = 0; j < form_.constraints.size(); ++j) {
    Part& row = parts_[form_.constraints[j]];
    row.needs_floor = row.needs_floor || followed[j];
    row.needs_ceiling = row.needs_ceiling || (followed[j] && formulation_.problem.is_equality(j));
  }
  for (std::size_t f = parts_.size(); f-- > 0;) {
    const Factor& factor = form_.factors[f];
    const Part& own = parts_[f];
    for (std::size_t k = 0; k < factor.operands.size(); ++k) {
      const int direction = trend(factor, k, ranges_);
      Part& operand = parts_[factor.operands[k]];
      operand.needs_floor |=
          (own.needs_floor && direction >= 0) || (own.needs_ceiling && direction <= 0);
      operand.needs_ceiling |=
          (own.needs_ceiling && direction >= 0) || (own.needs_floor && direction <= 0);
    }
  }
}

void Outline::describe(std::size_t f, const Vector& values) {
  const Factor& factor = form_.factors[f];
  Part& part = parts_[f];
  const auto operand = [&](std::size_t k) -> const Part& { return parts_[factor.operands[k]]; };
  if (factor.kind == Kind::variable) {
    part.is_whole = formulation_.problem.raw()->variable_kinds[f] == RAVINE_INTEGER;
    part.size = formulation_.problem.scale()[f];
  } else if (factor.kind == Kind::sum) {
    part.is_whole = is_whole(factor.constant);
    part.size = 0;
    for (std::size_t k = 0; k < factor.operands.size(); ++k) {
      part.is_whole = part.is_whole && operand(k).is_whole && is_whole(factor.weights[k]);
      part.size = std::max(part.size, std::abs(factor.weights[k]) * operand(k).size);
    }
  } else if (factor.kind == Kind::product) {
    part.is_whole = operand(0).is_whole && operand(1).is_whole;
    part.size = operand(0).size * operand(1).size;
  } else if (factor.kind == Kind::power) {
    part.size = std::pow(operand(0).size, factor.constant);
  } else if (factor.kind == Kind::max) {
    part.size = std::max(operand(0).size, operand(1).size);
  } else if (factor.kind == Kind::exp) {
    part.size = values[f];
  }
  part.size = std::min(part.size, std::max(-ranges_[f].lower, ranges_[f].upper));
  if (!std::isnormal(part.size)) part.size = 1;
}

/// An integer's pieces soon make a product exact. Else the operand that serves most products.
void Outline::choose_parted_operands() {
  std::vector<int> uses(parts_.size());
  for (const Factor& factor : form_.factors) {
    for (const std::size_t operand : factor.operands)
      uses[operand] += factor.kind == Kind::product ? 1 : 0;
  }
  const auto merit = [&](std::size_t f) {
    return std::tuple(parts_[f].is_whole, parts_[f].is_whole ? -std::round(ranges_[f].width()) : 0,
                      uses[f]);
  };
  for (std::size_t f = 0; f < parts_.size(); ++f) {
    const Factor& factor = form_.factors[f];
    if (factor.kind == Kind::product)
      parts_[f].parted = merit(factor.operands[1]) > merit(factor.operands[0]) ? 1 : 0;
  }
}

/// A few across the part of the operand's range where the answer is likely to be.
void Outline::spread_tangents(std::size_t f, double around) {
  constexpr int intervals = 6;
  const Factor& factor = form_.factors[f];
  const Interval range = ranges_[factor.operands[0]];
  if (!std::isfinite(around)) around = range.nearest(0);
  const double radius = factor.kind == Kind::exp
                            ? 2
                            : 4 * std::max(std::abs(around), parts_[factor.operands[0]].size);
  Interval window = intersection(range, {around - radius, around + radius});
  const bool is_geometric = has_pole(factor) && window.upper > 0;
  if (is_geometric) window.lower = std::max(window.lower, window.upper / 100);
  for (int k = 0; k <= intervals; ++k) {
    const double share = static_cast<double>(k) / intervals;
    add_tangent(f, is_geometric ? window.lower * std::pow(window.upper / window.lower, share)
                                : window.lower + share * window.width());
  }
}

/// A tangent far steeper than the others would spoil the master's numbers, so it goes part way.
bool Outline::add_tangent(std::size_t f, double at) {
  constexpr double longest_step_of_an_exponent = 4;
  constexpr double nearest_share_of_a_pole = 0.02;
  const Factor& factor = form_.factors[f];
  std::set<double>& tangents = parts_[f].tangents;
  const double size = factor.kind == Kind::exp ? 1 : parts_[factor.operands[0]].size;
  if (!std::isfinite(at)) return false;
  if (factor.kind == Kind::exp && !tangents.empty()) {
    at = std::min(at, *tangents.rbegin() + longest_step_of_an_exponent);
  } else if (has_pole(factor) && ranges_[factor.operands[0]].upper > 0) {
    at = std::max(
        at, nearest_share_of_a_pole * (tangents.empty() ? size : std::abs(*tangents.begin())));
  } else if (std::abs(at) < least_tangent_spacing * size) {
    at = 0;
  }
  const bool is_relative = has_pole(factor);
  return insert_apart(tangents, at, least_tangent_spacing * (is_relative ? std::abs(at) : size));
}

bool Outline::add_direction(std::size_t f, const Vector& values) {
  const Factor& sum = form_.factors[form_.factors[f].operands[0]];
  Vector direction{std::sqrt(sum.constant)};
  for (std::size_t k = 0; k < sum.operands.size(); ++k)
    direction.push_back(std::sqrt(sum.weights[k]) *
                        values[form_.factors[sum.operands[k]].operands[0]]);
  const double length = norm(direction);
  if (!std::isnormal(length)) return false;
  for (double& share : direction) share = std::abs(share) < 1e-7 * length ? 0 : share / length;
  const auto is_near = [&](const Vector& known) {
    return max_norm(known - direction) < least_tangent_spacing;
  };
  if (std::ranges::any_of(parts_[f].directions, is_near)) return false;
  parts_[f].directions.push_back(std::move(direction));
  return true;
}

void Outline::touch(const Vector& x) {
  const Vector values = form_.values(x);
  for (std::size_t f = 0; f < parts_.size(); ++f) {
    if (is_cone(f)) {
      add_direction(f, values);
    } else if (form_.factors[f].is_univariate()) {
      add_tangent(f, values[form_.factors[f].operands[0]]);
    }
  }
}

/// The factors under each function that is truly higher, or further off, than the master thinks.
std::vector<bool> Outline::to_blame(const Vector& lifted) const {
  const Vector values = form_.values(std::span(lifted).first(form_.variable_count));
  std::vector<bool> blamed(parts_.size());
  blamed[form_.objective] = !(values[form_.objective] <= lifted[form_.objective]);
  for (std::size_t j = 0; j < form_.constraints.size(); ++j) {
    const double value = values[form_.constraints[j]];
    const double excess = formulation_.problem.is_equality(j) ? std::abs(value) : value;
    if (!(excess <= 0.1 * formulation_.slack[j])) blamed[form_.constraints[j]] = true;
  }
  for (std::size_t f = blamed.size(); f-- > 0;) {
    for (const std::size_t operand : form_.factors[f].operands)
      blamed[operand] = blamed[operand] || blamed[f];
  }
  return blamed;
}

bool Outline::refine(const Vector& lifted, const Box& ranges) {
  const std::vector<bool> blamed = to_blame(lifted);
  std::vector<std::pair<double, std::size_t>> wanted;  // How badly each operand needs a breakpoint.
  bool has_added = false;
  for (std::size_t f = 0; f < parts_.size(); ++f) {
    const Factor& factor = form_.factors[f];
    if (!blamed[f] || (!factor.is_univariate() && factor.kind != Kind::product)) continue;
    if (is_cone(f)) {
      has_added = add_direction(f, lifted) || has_added;
      continue;
    }
    const double a = ranges[factor.operands[0]].nearest(lifted[factor.operands[0]]);
    const double value =
        factor.is_univariate() ? factor.value_at(a) : a * lifted[factor.operands[1]];
    const bool is_low = lifted[f] < value;
    const double error = std::abs(lifted[f] - value);
    if (!(is_low ? parts_[f].needs_floor : parts_[f].needs_ceiling) ||
        !(error >= 1e-9 * std::abs(value)))
      continue;
    if (factor.is_univariate() &&
        own_form(factor, ranges) == (is_low ? Form::convex : Form::concave)) {
      has_added = add_tangent(f, a) || has_added;
    } else if (ranges[f].is_finite() && error > 1e-6 * ranges[f].width()) {
      wanted.emplace_back(error / ranges[f].width(), factor.operands[parts_[f].parted]);
    }
  }

  std::ranges::sort(wanted, std::greater());
  std::size_t added = 0;
  for (const auto& [error, f] : wanted) {
    const double at = parts_[f].is_whole ? std::round(lifted[f]) : lifted[f];
    const double spacing = parts_[f].is_whole ? 0.5 : 1e-4 * ranges[f].width();
    const bool is_inside = at - spacing > ranges[f].lower && at + spacing < ranges[f].upper;
    if (added < most_new_breakpoints && is_inside &&
        insert_apart(parts_[f].breakpoints, at, spacing))
      ++added;
  }
  return has_added || added > 0;
}

}  // namespace ravine::branching
