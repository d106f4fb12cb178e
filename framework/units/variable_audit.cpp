// A variable that starts at 0 is taken to be about 1. If it is really 1e-12, every step overshoots,
// and if it is 1e12, no step shows. Either way it stays near 0. Its true magnitude is the step that
// changes the objective, or a row, by about as much as that was at the start.
#include "units/variable_audit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ravine::host {
namespace {

/// A variable that ends within this share of its scale from its start has not clearly moved.
constexpr double least_move = 1e-4;
/// A step whose effect is within this factor of the values themselves has a usable length.
constexpr double usable_effect = 1e5;
/// Once it has not, the step changes by `stride` until its effect passes 1.
constexpr double stride = 100;
constexpr int most_strides = 12;
/// After this many variables of ordinary size, the others are not examined.
constexpr int enough_ordinary = 8;

class ScaleMeter {
 public:
  ScaleMeter(const Shape& shape, StatedPoint start, AuditProbe& probe)
      : shape_(shape), start_(std::move(start)), probe_(probe) {}

  /// The variable's scale, if that is usable or nothing better can be found.
  double measure(std::size_t i) {
    const Variable& v = shape_.variables[i];
    const double first = effect(i, v.scale);
    if (std::isnan(first) || (first >= 1 / usable_effect && first <= usable_effect)) return v.scale;
    const bool shrinks = first > 1;
    const double room = std::max(v.upper - v.start, v.start - v.lower);
    double step = v.scale;
    for (int k = 0; k < most_strides && (shrinks || step < room); ++k) {
      const double next = shrinks ? step / stride : std::min(step * stride, room);
      const double seen = effect(i, next);
      if (std::isnan(seen)) break;
      if (shrinks ? seen <= 1 : seen >= 1) return std::sqrt(step * next);
      if (next == room && seen > 0) return room;
      step = next;
    }
    return v.scale;
  }

 private:
  /// The largest relative change of a value. Infinite where the model has none, and NaN if there is
  /// nothing to compare with or to pay with.
  double effect(std::size_t i, double step) {
    const Variable& v = shape_.variables[i];
    Vector x = start_.x;
    x[i] += v.upper - v.start >= v.start - v.lower ? step : -step;
    const std::optional<StatedPoint> moved = probe_.evaluate(x);
    if (!moved) return probe_.can_pay() ? infinity : not_a_number;
    double largest = not_a_number;
    const auto compare = [&](double from, double to) {
      if (from != 0) largest = std::fmax(largest, std::abs((to - from) / from));
    };
    compare(start_.objective, moved->objective);
    for (std::size_t j = 0; j < start_.rows.size(); ++j) compare(start_.rows[j], moved->rows[j]);
    return largest;
  }

  const Shape& shape_;
  StatedPoint start_;
  AuditProbe& probe_;
};

}  // namespace

bool remeasure_scales(Shape& shape, std::span<const std::int32_t> is_unhinted, const Vector& answer,
                      bool failed_to_converge, AuditProbe& probe) {
  std::vector<std::size_t> suspects;
  Vector start;
  for (std::size_t i = 0; i < answer.size(); ++i) {
    const Variable& v = shape.variables[i];
    start.push_back(v.start);
    const bool has_stayed = std::abs(answer[i] - v.start) < least_move * v.scale;
    if (is_unhinted[i] != 0 && (has_stayed || failed_to_converge)) suspects.push_back(i);
  }
  std::optional<StatedPoint> at_start = suspects.empty() ? std::nullopt : probe.evaluate(start);
  if (!at_start) return false;

  ScaleMeter meter(shape, std::move(*at_start), probe);
  bool has_changed = false;
  int ordinary = 0;
  for (const std::size_t i : suspects) {
    const double scale = meter.measure(i);
    if (scale != std::exchange(shape.variables[i].scale, scale)) {
      has_changed = true;
    } else if (++ordinary >= enough_ordinary && !has_changed) {
      break;
    }
  }
  return has_changed;
}

}  // namespace ravine::host
