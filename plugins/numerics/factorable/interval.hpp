// Interval arithmetic, rounded outwards.
#pragma once

#include <algorithm>
#include <cmath>
#include <ravine/point.hpp>
#include <vector>

namespace ravine {

/// Closed, and perhaps without ends. The default is the whole line.
struct Interval {
  double lower = -infinity;
  double upper = infinity;

  bool empty() const { return lower > upper; }
  bool is_point() const { return lower == upper; }
  bool is_finite() const { return std::isfinite(lower) && std::isfinite(upper); }
  bool contains(double x) const { return lower <= x && x <= upper; }
  double width() const { return upper - lower; }
  double nearest(double x) const { return std::min(std::max(x, lower), upper); }
};

using Box = std::vector<Interval>;

inline constexpr Interval non_negative{0, infinity};

/// The share by which each result is widened. It covers rounding, and the last of the 15 digits to
/// which data are commonly written.
inline constexpr double interval_padding = 1e-13;

inline Interval padded(Interval a) {
  return {a.lower * (1 - std::copysign(interval_padding, a.lower)),
          a.upper * (1 + std::copysign(interval_padding, a.upper))};
}

/// An end of `b` that is NaN says nothing.
inline Interval intersection(Interval a, Interval b) {
  return {b.lower > a.lower ? b.lower : a.lower, b.upper < a.upper ? b.upper : a.upper};
}

inline Interval hull(Interval a, Interval b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

inline Interval operator-(Interval a) { return {-a.upper, -a.lower}; }
/// Not rounded outwards, so that each term of a long sum is padded once.
inline Interval operator+(Interval a, Interval b) { return {a.lower + b.lower, a.upper + b.upper}; }

inline Interval operator*(double weight, Interval a) {
  if (weight == 0) return {0, 0};
  return padded(weight > 0 ? Interval{weight * a.lower, weight * a.upper}
                           : Interval{weight * a.upper, weight * a.lower});
}

inline Interval operator*(Interval a, Interval b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] = std::minmax({times(a.lower, b.lower), times(a.lower, b.upper),
                                        times(a.upper, b.lower), times(a.upper, b.upper)});
  return padded({low, high});
}

inline bool is_whole(double number) { return number == std::floor(number); }
inline bool is_even(double number) { return is_whole(number / 2); }

/// The powers of the part of `a` that is not negative.
inline Interval power_of_positive_part(Interval a, double exponent) {
  a = intersection(a, non_negative);
  if (a.empty()) return a;
  const double first = std::pow(std::abs(a.lower), exponent);
  const double last = std::pow(std::abs(a.upper), exponent);
  return padded(exponent > 0 ? Interval{first, last} : Interval{last, first});
}

inline Interval power(Interval a, double exponent) {
  const Interval right = power_of_positive_part(a, exponent);
  if (!is_whole(exponent) || a.lower >= 0) return right;
  const Interval left = power_of_positive_part(-a, exponent);
  return hull(right, is_even(exponent) ? left : -left);
}

/// The numbers in `a` whose powers lie in `result`.
inline Interval roots_within(Interval a, double exponent, Interval result) {
  const Interval right = intersection(a, power_of_positive_part(result, 1 / exponent));
  if (!is_whole(exponent)) return right;
  const Interval mirrored = is_even(exponent) ? result : -result;
  return hull(right, intersection(a, -power_of_positive_part(mirrored, 1 / exponent)));
}

inline Interval exponential_of(Interval a) {
  return padded({std::exp(a.lower), std::exp(a.upper)});
}

inline Interval logarithm_of(Interval a) {
  a = intersection(a, non_negative);
  return a.empty() ? a : padded({std::log(a.lower), std::log(a.upper)});
}

}  // namespace ravine
