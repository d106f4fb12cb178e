#include "numerics/surrogates/unit_cube.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {

double UnitCube::Axis::coordinate(double x) const {
  return is_logarithmic ? std::log(x / from) / std::log(to / from) : (x - from) / (to - from);
}

double UnitCube::Axis::value(double coordinate) const {
  if (coordinate == 1) return to;
  return is_logarithmic ? from * std::pow(to / from, coordinate) : from + coordinate * (to - from);
}

UnitCube::UnitCube(const Problem& problem, View start) : problem_(problem), lattice_(problem) {
  // Positive bounds this far apart are meant as a range of orders of magnitude. A catalogue's
  // values tend to rise by a factor, so there it takes less.
  constexpr double decades_ratio = 999;
  constexpr double catalogue_ratio = 10;
  // Bounds this many magnitudes apart only stand for "no bound".
  constexpr double vast = 200;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double lower = problem.lower()[i];
    const double upper = problem.upper()[i];
    const double ratio = lower > 0 && upper < infinity ? upper / lower : 1;
    const bool is_catalogue = problem.raw()->variable_kinds[i] == RAVINE_CATALOGUE;
    const double least_reach = problem.is_discrete(i) ? 4 : 0;
    const double reach = std::max({std::abs(start[i]), problem.scale()[i], least_reach});
    const bool is_chosen = problem.raw()->start[i] != lower / 2 + upper / 2;

    Axis axis{lower, upper, ratio >= (is_catalogue ? catalogue_ratio : decades_ratio)};
    const bool is_open =
        std::isinf(upper - lower) ||
        (is_chosen && !axis.is_logarithmic && !is_catalogue && upper - lower > vast * reach);
    if (is_open) axis = {std::max(lower, start[i] - reach), std::min(upper, start[i] + reach)};
    axes_.push_back(axis);
    lower_.push_back(axis.coordinate(lower));
    upper_.push_back(axis.coordinate(upper));
    bends_.push_back(is_open || axis.is_logarithmic ? 0 : std::log(ratio));
  }
}

Vector UnitCube::site_of(View x) const {
  Vector site(size());
  for (std::size_t i = 0; i < size(); ++i) site[i] = axes_[i].coordinate(x[i]);
  return site;
}

Vector UnitCube::point_at(View site) const {
  Vector x(size());
  for (std::size_t i = 0; i < size(); ++i) x[i] = axes_[i].value(site[i]);
  return problem_.clamp(std::move(x));
}

double UnitCube::stretch(std::size_t i, double x) const {
  const Axis& axis = axes_[i];
  return axis.is_logarithmic ? x * std::log(axis.to / axis.from) : axis.to - axis.from;
}

double UnitCube::shifted(std::size_t i, double coordinate, double places) const {
  const double place = lattice_.place(i, axes_[i].value(coordinate));
  return axes_[i].coordinate(lattice_.value(i, place + places));
}

}  // namespace ravine
