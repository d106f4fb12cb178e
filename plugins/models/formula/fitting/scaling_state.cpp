#include "fitting/scaling_state.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <tuple>

namespace ravine::formula {
namespace {

/// Powers may be any numbers, as in `K^n`, so those that cancel leave some rounding.
constexpr double negligible_power = 1e-9;

bool is_odd(double power) { return std::abs(std::fmod(power, 2)) == 1; }

}  // namespace

bool is_settled(const Dimension& dimension) {
  return std::all_of(dimension.begin(), dimension.end(), [](double power) { return power == 0; });
}

Dimension combined(Dimension a, const Dimension& b, double factor) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    a[k] += factor * b[k];
    if (!(std::abs(a[k]) > negligible_power)) a[k] = 0;
  }
  return a;
}

ScalingState::ScalingState(const Outline& outline, const std::vector<bool>& linear,
                           const std::uint8_t* kept, std::span<double> x)
    : outline_(outline), linear_(linear), x_(x), powers_(x.size(), Dimension(x.size())) {
  values_.reserve(outline.steps.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    const Outline::Role role = outline.roles[j];
    if (kept[j] != 0 || role == Outline::Role::unknown || role == Outline::Role::angle) continue;
    x[j] = role == Outline::Role::other ? 1 : 0;
    powers_[j][j] = 1;
  }
}

/// By one sweep down through the links, as in reverse differentiation.
Profile ScalingState::open_part(std::size_t step) const {
  Vector factors(step + 1);
  factors[step] = 1;
  Profile part{};
  for (std::size_t k = step + 1; k-- > 0;) {
    if (factors[k] == 0 || is_settled(dimensions_[k])) continue;
    const Outline::Step& s = outline_.steps[k];
    if (s.role != Outline::Role::other && outline_.is_link(s)) {
      factors[s.a] += factors[k] * outline_.factor_in(s, false);
      factors[s.b] += factors[k] * outline_.factor_in(s, true);
    } else {
      for (std::size_t row = 0; row < outline_rows; ++row)
        part[row] += factors[k] * values_[k][row];
    }
  }
  return part;
}

void ScalingState::add_step(Dimension dimension) {
  dimensions_.push_back(std::move(dimension));
  values_.emplace_back();
  compute_step(size() - 1);
}

void ScalingState::compute_step(std::size_t step) {
  const Outline::Step& s = outline_.steps[step];
  Profile& values = values_[step];
  if (s.op == Op::constant) {
    values = s.values;
  } else if (s.op == Op::input) {
    values.fill(x_[s.a]);
  } else if (is_opaque(s.op)) {
    values = outline_.extents[s.response].observed;  // The best guess at its size.
  } else if (!s.varies) {
    values.fill(compute(s.op, values_[s.a][0], values_[s.b][0]));
  } else {
    for (std::size_t row = 0; row < outline_rows; ++row) {
      values[row] = compute(s.op, values_[s.a][row], values_[s.b][row]);
    }
  }
}

/// A linear parameter gives way first, since it will be solved for in any case.
std::size_t ScalingState::pivot(const Dimension& dimension) const {
  const auto merit = [&](std::size_t k) {
    return std::tuple(dimension[k] != 0, linear_[k], is_odd(dimension[k]));
  };
  std::size_t best = 0;
  for (std::size_t k = 1; k < dimension.size(); ++k) {
    if (merit(k) > merit(best)) best = k;
  }
  assert(dimension[best] != 0);
  return best;
}

bool ScalingState::can_flip(const Dimension& dimension) const {
  const std::size_t k = pivot(dimension);
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const double power = powers_[j][k];
    if (power != 0 && (outline_.roles[j] != Outline::Role::other || power != std::round(power))) {
      return false;
    }
  }
  return is_odd(dimension[k]);
}

void ScalingState::settle(Dimension dimension, double factor) {
  if (is_settled(dimension) || !std::isnormal(factor)) return;
  const std::size_t k = pivot(dimension);
  const bool flips = factor < 0 && can_flip(dimension);
  const double log_change = std::log(std::abs(factor)) / dimension[k];
  std::vector<bool> changed(x_.size());
  for (std::size_t j = 0; j < x_.size(); ++j) {
    const double power = powers_[j][k];
    changed[j] = power != 0;
    if (outline_.roles[j] == Outline::Role::exponent) {
      x_[j] += power * log_change;
    } else if (changed[j]) {
      x_[j] *= (flips && is_odd(power) ? -1 : 1) * std::exp(power * log_change);
    }
  }
  refresh(changed, k);
  for (std::vector<Dimension>* list : {&powers_, &dimensions_}) {
    for (Dimension& other : *list) {
      const double share = other[k] / dimension[k];
      if (share != 0) other = combined(std::move(other), dimension, -share);
    }
  }
}

void ScalingState::shift(std::size_t parameter, double change) {
  if (!std::isfinite(change)) return;
  x_[parameter] += change;
  std::vector<bool> changed(x_.size());
  changed[parameter] = true;
  refresh(changed, parameter);
}

void ScalingState::refresh(const std::vector<bool>& changed, std::size_t pivot) {
  std::vector<bool> stale(size());
  for (std::size_t step = 0; step < size(); ++step) {
    const Outline::Step& s = outline_.steps[step];
    if (s.op == Op::constant) continue;
    const bool may_change = dimensions_[step][pivot] != 0 || s.role != Outline::Role::other;
    stale[step] = may_change && (s.op == Op::input ? changed[s.a] : stale[s.a] || stale[s.b]);
    if (stale[step]) compute_step(step);
  }
}

}  // namespace ravine::formula
