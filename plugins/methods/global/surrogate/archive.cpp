#include "archive.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::surrogate {
namespace {

/// The middle of the sizes that are not 0, or 1 if there is none.
double typical_size(Vector sizes) {
  std::erase(sizes, 0.0);
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[(sizes.size() - 1) / 2];
}

}  // namespace

void Archive::add(Point point) { samples.push_back({cube.site_of(point.x), std::move(point)}); }

void Archive::evaluate_pending() {
  std::vector<Vector> xs;
  for (const Vector& site : pending) xs.push_back(cube.point_at(site));
  pending.clear();
  for (Point& point : problem.evaluate(std::move(xs))) add(std::move(point));
}

double Archive::clearance(View site) const {
  double least = infinity;
  for (const Sample& sample : samples) least = std::min(least, squared_distance(sample.site, site));
  for (const Vector& other : pending) least = std::min(least, squared_distance(other, site));
  return std::sqrt(least);
}

bool Archive::is_new(View site) const {
  constexpr double same_site = 1e-10;
  return clearance(site) > same_site;
}

bool Archive::has_value() const {
  return std::ranges::any_of(samples, [](const Sample& s) { return !s.point.failed; });
}

double Archive::distance(std::size_t a, std::size_t b) const {
  return std::sqrt(squared_distance(samples[a].site, samples[b].site) /
                   static_cast<double>(cube.size()));
}

std::vector<Sample> Archive::scattered(std::size_t first, std::size_t most, double apart) const {
  std::vector<Sample> taken;
  Vector gaps(samples.size(), infinity);
  for (std::size_t next = first; taken.size() < most && gaps[next] > apart;) {
    taken.push_back(samples[next]);
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = std::min(gaps[i], distance(i, next));
    next = static_cast<std::size_t>(std::ranges::max_element(gaps) - gaps.begin());
  }
  return taken;
}

void Archive::take_sizes() {
  const auto column = [&](const auto& value_of) {
    Vector values;
    for (const Sample& sample : samples) {
      if (!sample.point.failed) values.push_back(value_of(sample.point));
    }
    return values;
  };
  const double least = std::ranges::min(column([](const Point& p) { return p.objective; }));
  penalty_ = spread_ = typical_size(column([&](const Point& p) { return p.objective - least; }));
  constraint_sizes_.clear();
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    constraint_sizes_.push_back(
        typical_size(column([j](const Point& p) { return std::abs(p.constraints[j]); })));
  }
}

double Archive::violation(View constraints) const {
  double sum = 0;
  for (std::size_t j = 0; j < constraints.size(); ++j) {
    const double miss = problem.is_equality(j) ? std::abs(constraints[j]) : constraints[j];
    if (miss > problem.tolerance()) sum += miss / constraint_sizes_[j];
  }
  return sum;
}

double Archive::merit(std::size_t sample) const {
  const Point& point = samples[sample].point;
  return point.failed ? infinity : merit(point.objective, point.constraints);
}

void Archive::favour_feasibility(double objective_lost, double violation_removed) {
  // One poor prediction must not make every later miss look ruinous.
  constexpr double fastest_growth = 10;
  if (violation_removed > 0) {
    penalty_ =
        std::clamp(2 * objective_lost / violation_removed, penalty_, fastest_growth * penalty_);
  }
}

std::size_t Archive::leader() const {
  std::size_t best = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (merit(i) < merit(best)) best = i;
  }
  return best;
}

}  // namespace ravine::surrogate
