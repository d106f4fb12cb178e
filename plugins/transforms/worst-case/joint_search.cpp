// Searching several parameters together. Lines along one parameter at a time never find a peak that
// lies off them, and zigzag up a ridge that runs askew. So the box of all the ranges is sampled
// evenly, and a local search climbs from each of the sample's highest hilltops.
#include <algorithm>
#include <cmath>

#include "adversary.hpp"

namespace ravine {
namespace {

constexpr std::size_t samples_per_parameter = 128;
constexpr std::size_t most_hilltops = 5;
/// A hilltop has no higher point of the sample within this many times the sample's spacing.
constexpr double hilltop_radius = 1.5;

}  // namespace

// The additive recurrence whose steps are the powers of 1/φ, where φ^(d+1) = φ + 1. It fills the
// box evenly for any number of points.
std::vector<Vector> Adversary::spread_over(const Parameters& parameters, Node count) {
  const std::size_t dimension = parameters.ranges.size();
  if (dimension < 2) return {};
  double phi = 2;
  for (int digits = 0; digits < 50; ++digits) {
    phi = std::pow(1 + phi, 1 / static_cast<double>(dimension + 1));
  }
  std::vector<Vector> settings(count.count_or(samples_per_parameter * dimension));
  for (std::size_t s = 0; s < settings.size(); ++s) {
    double step = 1;
    for (const Variable& range : parameters.ranges) {
      step /= phi;
      const double share = std::fmod(0.5 + static_cast<double>(s) * step, 1);
      settings[s].push_back(std::lerp(range.lower, range.upper, share));
    }
  }
  return settings;
}

std::vector<Peak> Adversary::hilltops(std::size_t function) {
  std::vector<Peak> sample;
  for (const Vector& setting : sample_) sample.push_back(measure(function, setting));
  std::ranges::stable_sort(sample, std::greater(), &Peak::badness);

  const std::vector<Variable>& ranges = parameters_.ranges;
  const double spacing =
      std::pow(static_cast<double>(sample.size()), -1 / static_cast<double>(ranges.size()));
  const auto are_neighbours = [&](const Peak& a, const Peak& b) {
    double square = 0;
    for (std::size_t p = 0; p < ranges.size(); ++p) {
      square += std::pow((a.at[p] - b.at[p]) / (ranges[p].upper - ranges[p].lower), 2);
    }
    return std::sqrt(square) <= hilltop_radius * spacing;
  };
  std::vector<Peak> tops;
  for (auto peak = sample.begin(); peak != sample.end() && tops.size() < most_hilltops; ++peak) {
    const auto is_near = [&](const Peak& higher) { return are_neighbours(*peak, higher); };
    if (std::isfinite(peak->badness) && std::none_of(sample.begin(), peak, is_near)) {
      tops.push_back(*peak);
    }
  }
  return tops;
}

/// The lines through `top` may have missed a parameter that matters only elsewhere.
bool Adversary::depends_on_several(std::size_t function, const Peak& top,
                                   const std::vector<Peak>& hilltops, const WorstCase& worst) {
  if (std::ranges::count(worst.depends, true) > 1) return true;
  return std::ranges::any_of(hilltops, [&](const Peak& hilltop) {
    Vector on_line = top.at;
    for (std::size_t p = 0; p < on_line.size(); ++p) {
      if (worst.depends[p]) on_line[p] = hilltop.at[p];
    }
    return measure(function, on_line).badness != hilltop.badness;
  });
}

std::vector<Peak> Adversary::search_together(std::size_t function, const Peak& top,
                                             const WorstCase& worst) {
  std::vector<Peak> starts = hilltops(function);
  if (!depends_on_several(function, top, starts, worst)) return {};
  if (std::isfinite(top.badness)) starts.push_back(top);

  Shape shape;
  shape.variables = parameters_.ranges;
  shape.precision = problem_.raw()->precision;
  const Model box =
      Model::batched(shape, [&](const Batch& batch) { answer(function, batch.points(), batch); });
  std::vector<Peak> peaks;
  for (const Peak& start : starts) {
    const Outcome outcome = stage_.run(stage_.option("climb").pipeline(), box, {{.x = start.at}});
    if (!outcome.candidates.empty()) peaks.push_back(measure(function, outcome.candidates[0].x));
  }
  return peaks;
}

}  // namespace ravine
