#include "adversary.hpp"

#include <algorithm>

namespace ravine {

Adversary::Adversary(const Stage& stage, const Parameters& parameters)
    : stage_(stage), problem_(stage.problem()), parameters_(parameters), corners_(1) {
  for (const Variable& range : parameters.ranges) corners_[0].push_back(range.lower);
  // Beyond this many parameters, the corners are left to the searches along each.
  constexpr std::size_t most_enumerated = 8;
  for (std::size_t p = 0; p < std::min(parameters.ranges.size(), most_enumerated); ++p) {
    for (std::size_t c = corners_.size(); c-- > 0;) {
      corners_.push_back(corners_[c]);
      corners_.back()[p] = parameters.ranges[p].upper;
    }
  }
}

Attack Adversary::attack(const Vector& design, const std::vector<Vector>& suspects) {
  current_ = {design, {}, {}};
  seen_.clear();
  std::vector<Vector> starts = suspects;
  starts.insert(starts.end(), corners_.begin(), corners_.end());
  evaluate(starts);
  for (std::size_t function = 0; function <= problem_.constraint_count(); ++function) {
    current_.functions.push_back(climb(function, starts));
  }
  return current_;
}

WorstCase Adversary::climb(std::size_t function, const std::vector<Vector>& starts) {
  const std::size_t count = parameters_.ranges.size();
  WorstCase worst{{}, std::vector<bool>(count)};
  Peak top{starts[0]};
  for (const Vector& start : starts) {
    if (Peak peak = measure(function, start); peak.badness > top.badness) top = std::move(peak);
  }

  std::vector<std::vector<Peak>> others(count);
  constexpr std::size_t most_cycles = 100;
  std::size_t settled = 0;  // Parameters along which `top` is known to be highest.
  for (std::size_t turn = 0; settled < count && turn < most_cycles * count; ++turn) {
    const std::size_t p = turn % count;
    others[p] = search_along(p, function, top.at, worst);
    const double before = top.badness;
    for (const Peak& peak : others[p]) {
      if (peak.badness > top.badness) top = peak;
    }
    const double trifle = std::max(1e-3 * problem_.tolerance(), 1e-12 * std::abs(top.badness));
    settled = top.badness > before + trifle ? 1 : settled + 1;
  }

  if (std::isfinite(top.badness)) worst.peaks.push_back(top);
  for (std::size_t p = 0; p < count; ++p) {
    if (worst.depends[p]) worst.peaks.insert(worst.peaks.end(), others[p].begin(), others[p].end());
  }
  return worst;
}

std::vector<Peak> Adversary::search_along(std::size_t p, std::size_t function,
                                          const Vector& through, WorstCase& worst) {
  const auto setting = [&](double value) {
    Vector moved = through;
    moved[p] = value;
    return moved;
  };
  const double known = measure(function, through).badness;
  Shape shape;
  shape.variables = {parameters_.ranges[p]};
  shape.precision = problem_.raw()->precision;
  const Model line = Model::batched(shape, [&](const Batch& batch) {
    std::vector<Vector> settings;
    for (const Vector& value : batch.points()) settings.push_back(setting(value[0]));
    evaluate(settings);
    for (std::size_t s = 0; s < settings.size(); ++s) {
      const double badness = measure(function, settings[s]).badness;
      batch[s].objective = -badness;
      if (!std::isfinite(badness)) batch[s].fail();
      if (std::isfinite(badness) && badness != known) worst.depends[p] = true;
    }
  });

  const Outcome outcome =
      stage_.run(stage_.option("search").pipeline(), line, {{.x = {through[p]}}});
  std::vector<Peak> peaks;
  for (const Candidate& found : outcome.candidates) {
    peaks.push_back(measure(function, setting(found.x[0])));
  }
  return peaks;
}

void Adversary::evaluate(const std::vector<Vector>& settings) {
  std::vector<Vector> fresh;
  std::vector<Vector> xs;
  for (const Vector& setting : settings) {
    if (!seen_.try_emplace(setting).second) continue;
    fresh.push_back(setting);
    xs.push_back(parameters_.split.join(current_.design, setting));
  }
  std::vector<Point> points = problem_.evaluate(std::move(xs));
  for (std::size_t s = 0; s < points.size(); ++s) {
    if (points[s].failed) current_.failed_at = fresh[s];
    seen_[fresh[s]] = std::move(points[s]);
  }
}

Peak Adversary::measure(std::size_t function, const Vector& setting) {
  if (!seen_.contains(setting)) evaluate({setting});
  const Point& point = seen_[setting];
  if (point.failed) return {setting};
  if (function == 0) return {setting, point.objective, point.objective};
  const double value = point.constraints[function - 1];
  return {setting, problem_.is_equality(function - 1) ? std::abs(value) : value, value};
}

}  // namespace ravine
