#include "constraint_ranking.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {
namespace {

/// The value that the share `below` of `values` lies under; 0 if there are none.
double quantile(Vector values, double below) {
  if (values.empty()) return 0;
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(below * static_cast<double>(values.size()))];
}

}  // namespace

ConstraintRanking::ConstraintRanking(const Problem& problem, const Generation& first)
    : problem_(problem) {
  const auto over_points = [&](auto measure) {
    Vector values;
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (!first.fitness[k].failed()) values.push_back(measure(first.constraints.row(k)));
    }
    return values;
  };
  bool has_equality = false;
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const double typical = quantile(over_points([j](View c) { return std::abs(c[j]); }), 0.5);
    units_.push_back(typical > 0 ? typical : 1);
    has_equality = has_equality || problem.is_equality(j);
  }
  if (has_equality) {
    first_level_ = level_ = quantile(over_points([&](View c) { return total_excess(c); }), 0.2);
  }
}

double ConstraintRanking::excess(std::size_t j, double value) const {
  return std::max(0.0, (problem_.is_equality(j) ? std::abs(value) : value) - problem_.tolerance());
}

double ConstraintRanking::total_excess(View constraints) const {
  double total = 0;
  for (std::size_t j = 0; j < units_.size(); ++j) total += excess(j, constraints[j]) / units_[j];
  return total;
}

void ConstraintRanking::measure(Generation& generation) const {
  for (std::size_t k = 0; k < generation.size(); ++k) {
    Fitness& fitness = generation.fitness[k];
    if (fitness.violation > 0 && !fitness.failed()) {
      fitness.violation = total_excess(generation.constraints.row(k));
    }
  }
}

void ConstraintRanking::tighten() {
  constexpr double fall = 0.95;
  constexpr double last_share = 1e-7;
  level_ = level_ > last_share * first_level_ ? fall * level_ : 0;
}

}  // namespace ravine
