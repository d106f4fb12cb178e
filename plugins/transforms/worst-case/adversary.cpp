#include "adversary.hpp"

#include <algorithm>

namespace ravine {
namespace {

/// The most times that each parameter is searched in one sweep. What is left to gain after that
/// lies along a ridge, which is for the joint search.
constexpr std::size_t most_cycles = 3;
constexpr std::size_t most_joint_searches = 5;

/// Raises `top` to the highest of `peaks`. Returns whether it rose by more than a search's error.
bool raise_to_highest(Peak& top, const std::vector<Peak>& peaks) {
  constexpr double search_error = 1e-10;
  const double before = top.badness;
  for (const Peak& peak : peaks) {
    if (peak.badness > top.badness) top = peak;
  }
  return top.badness > before + search_error * std::abs(top.badness);
}

}  // namespace

Adversary::Adversary(const Stage& stage, const Parameters& parameters)
    : stage_(stage),
      problem_(stage.problem()),
      parameters_(parameters),
      corners_(1),
      sample_(spread_over(parameters, stage.option("samples"))) {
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
  evaluate(sample_);
  for (std::size_t function = 0; function <= problem_.constraint_count(); ++function) {
    current_.functions.push_back(find_worst(function, starts));
  }
  return current_;
}

WorstCase Adversary::find_worst(std::size_t function, const std::vector<Vector>& starts) {
  WorstCase worst{{}, std::vector<bool>(parameters_.ranges.size())};
  Peak top{starts[0]};
  for (const Vector& start : starts) raise_to_highest(top, {measure(function, start)});

  std::vector<Peak> on_lines = sweep(function, top, worst);
  std::vector<Peak> off_lines;
  for (std::size_t search = 0; search < most_joint_searches; ++search) {
    off_lines = search_together(function, top, worst);
    if (!raise_to_highest(top, off_lines)) break;
    const Peak climbed = top;
    on_lines = sweep(function, top, worst);
    if (Peak before = climbed; !raise_to_highest(before, {top})) break;
  }

  if (std::isfinite(top.badness)) worst.peaks.push_back(top);
  worst.peaks.insert(worst.peaks.end(), on_lines.begin(), on_lines.end());
  worst.peaks.insert(worst.peaks.end(), off_lines.begin(), off_lines.end());
  return worst;
}

/// Raises `top` along one parameter after another. Returns the peaks on the last line of each.
std::vector<Peak> Adversary::sweep(std::size_t function, Peak& top, WorstCase& worst) {
  const std::size_t count = parameters_.ranges.size();
  std::vector<std::vector<Peak>> lines(count);
  std::size_t settled = 0;  // Parameters along which `top` is known to be highest.
  for (std::size_t turn = 0; settled < count && turn < most_cycles * count; ++turn) {
    const std::size_t p = turn % count;
    lines[p] = search_along(p, function, top.at, worst);
    settled = raise_to_highest(top, lines[p]) ? 1 : settled + 1;
  }
  std::vector<Peak> peaks;
  for (std::size_t p = 0; p < count; ++p) {
    if (worst.depends[p]) peaks.insert(peaks.end(), lines[p].begin(), lines[p].end());
  }
  return peaks;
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
    answer(function, settings, batch);
    for (const Vector& moved : settings) {
      const double badness = measure(function, moved).badness;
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

void Adversary::answer(std::size_t function, const std::vector<Vector>& settings,
                       const Batch& batch) {
  evaluate(settings);
  for (std::size_t s = 0; s < settings.size(); ++s) {
    const double badness = measure(function, settings[s]).badness;
    batch[s].objective = -badness;
    if (!std::isfinite(badness)) batch[s].fail();
  }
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
