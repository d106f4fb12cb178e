#include "numerics/sampling/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {

Lattice::Lattice(const Problem& problem) : raw_(*problem.raw()) {
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (problem.is_discrete(i)) variables_.push_back(i);
  }
}

double Lattice::place(std::size_t i, double value) const {
  value = snap(raw_, i, value);
  if (raw_.variable_kinds[i] != RAVINE_CATALOGUE) return value;
  const double* first = raw_.catalogues[i];
  return static_cast<double>(std::lower_bound(first, first + raw_.catalogue_sizes[i], value) -
                             first);
}

double Lattice::value(std::size_t i, double place) const {
  if (raw_.variable_kinds[i] != RAVINE_CATALOGUE) return snap(raw_, i, place);
  const auto last = static_cast<double>(raw_.catalogue_sizes[i] - 1);
  return raw_.catalogues[i][static_cast<std::size_t>(std::clamp(std::round(place), 0.0, last))];
}

}  // namespace ravine
