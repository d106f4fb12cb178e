#include "folding.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {
namespace {

/// A parabola begins this far inside its bound, and has its vertex as far outside.
constexpr double margin = 0.03;

}  // namespace

Folding::Folding(const Problem& problem, const SearchBox& box) {
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    // With the origin nearest to 0, small values keep their digits.
    const double origin = std::clamp(0.0, box.lower(i), box.upper(i));
    const double width = box.width(i);
    axes_.push_back(
        {origin, width, lower, upper, (lower - origin) / width, (upper - origin) / width});
  }
}

bool Folding::is_periodic(std::size_t i) const {
  return std::isfinite(axes_[i].high - axes_[i].low);
}

void Folding::fold(std::span<double> point) const {
  for (std::size_t i = 0; i < point.size(); ++i) {
    const Axis& axis = axes_[i];
    const double u = point[i];
    const bool linear = u >= axis.low + margin && u <= axis.high - margin;
    point[i] = linear ? axis.origin + axis.width * u : bend(axis, u);
    point[i] = std::clamp(point[i], axis.lower, axis.upper);
  }
}

double Folding::bend(const Axis& axis, double u) {
  const double first = axis.low - margin;
  const double last = axis.high + margin;
  if (u < first) u = 2 * first - u;
  if (u > last && std::isfinite(first)) u = first + std::fmod(u - first, 2 * (last - first));
  if (u > last) u = 2 * last - u;

  const auto parabola = [&](double from_vertex) {
    return axis.width * from_vertex * from_vertex / (4 * margin);
  };
  if (u < axis.low + margin) return axis.lower + parabola(u - first);
  if (u > axis.high - margin) return axis.upper - parabola(last - u);
  return axis.origin + axis.width * u;
}

Vector Folding::unfold(Vector x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Axis& axis = axes_[i];
    const double above = (x[i] - axis.lower) / axis.width;
    const double below = (axis.upper - x[i]) / axis.width;
    if (above < margin) {
      x[i] = axis.low - margin + 2 * std::sqrt(margin * above);
    } else if (below < margin) {
      x[i] = axis.high + margin - 2 * std::sqrt(margin * below);
    } else {
      x[i] = (x[i] - axis.origin) / axis.width;
    }
  }
  return x;
}

}  // namespace ravine
