#include "model_descent.hpp"

#include <algorithm>
#include <cmath>

#include "proposals.hpp"

namespace ravine::surrogate {
namespace {

constexpr double least_radius = 1e-8;
/// A fit to so many samples takes some hundredths of a second.
constexpr std::size_t largest_window = 150;

/// A gain below this share of the noise's deviation would take too many calls to confirm.
constexpr double lost_in_noise = 0.1;
/// So many rounds before the budget ends, steps are neither bold nor close to a limit.
constexpr std::size_t closing_rounds = 3;

// In deviations of a model: how much a step hopes for, and how far it keeps from a limit.
constexpr double optimism_after_failure = 0.5;
constexpr double optimism_of_doubt = 2;
constexpr double least_caution = 0.5;
constexpr double most_usual_caution = 1.5;
constexpr double closing_caution = 2;

/// How many of the nearest samples the models are fitted to. Those farther off would only spoil the
/// fit, unless there is noise to average out.
std::size_t window(const Problem& problem) {
  constexpr std::size_t smallest_window = 25;
  if (problem.is(RAVINE_NOISY)) return largest_window;
  return std::clamp(8 * (problem.size() + 1), smallest_window, largest_window);
}

}  // namespace

ModelDescent::ModelDescent(Archive& archive, std::vector<std::size_t> members, double radius)
    : archive_(archive),
      models_(archive.problem, archive.cube),
      members_(std::move(members)),
      radius_(radius) {
  centre_ = std::ranges::min(members_, {}, [&](std::size_t i) { return archive_.merit(i); });
}

/// Under noise the least value is only the luckiest, so there the models judge the members nearby.
void ModelDescent::choose_centre() {
  const bool is_noisy = archive_.problem.is(RAVINE_NOISY);
  centre_ = std::ranges::min(members_, {}, [&](std::size_t i) {
    const Sample& sample = archive_.samples[i];
    if (!is_noisy || sample.point.failed) return archive_.merit(i);
    const LevelPrediction level = models_.level(sample.site, {.deviation = true});
    return archive_.merit(models_.objective_of(level.mean + level.deviation / 2),
                          sample.point.constraints);
  });
}

Vector ModelDescent::step(double radius, double optimism, Random& random) const {
  Subproblem problem = around(archive_, models_, best().site, radius);
  problem.optimism = optimism;
  return best_site(archive_, problem, best().site, caution_, random);
}

double ModelDescent::promised_gain(View site, double optimism) const {
  const auto hoped_at = [&](View where) {
    const LevelPrediction level = models_.level(where, {.deviation = true});
    return models_.objective_of(level.mean - optimism * level.deviation);
  };
  return archive_.merit(hoped_at(best().site), best().point.constraints) -
         archive_.merit(hoped_at(site), models_.constraints(site));
}

/// A step back towards the limits must count as a gain, or the search would stay outside them.
void ModelDescent::weigh_feasibility(View site) {
  const Point& here = best().point;
  archive_.favour_feasibility(
      models_.objective_of(models_.level(site, {}).mean) - here.objective,
      archive_.violation(here.constraints) - archive_.violation(models_.constraints(site)));
}

bool ModelDescent::lacks_feasible_point() const {
  return std::ranges::none_of(members_, [&](std::size_t i) {
    return archive_.samples[i].point.feasible &&
           archive_.merit(i) <= archive_.merit(centre_) + tolerance_;
  });
}

bool ModelDescent::is_stuck(std::size_t batch) const {
  const std::size_t usual = 4 + 2 * archive_.cube.size();
  const bool needs_more = batch > 1 || archive_.problem.is(RAVINE_NOISY);
  return radius_ < least_radius || idle_calls_ > (needs_more ? 3 : 1) * usual;
}

/// Nothing once the models have promised no gain for some rounds, or see none even with optimism.
std::optional<Vector> ModelDescent::leading_site(bool is_closing, Random& random) {
  const bool lacks_feasible = lacks_feasible_point();
  if (is_closing && lacks_feasible) caution_ = std::max(caution_, closing_caution);
  const double optimism = has_gained_ || is_closing ? 0 : optimism_after_failure;
  Vector site = step(radius_, optimism, random);
  weigh_feasibility(site);
  promised_ = promised_gain(site, optimism);
  const bool is_quiet = promised_ <= tolerance_;
  wants_feasible_ = lacks_feasible && (is_quiet || is_closing);
  quiet_rounds_ = is_quiet ? quiet_rounds_ + 1 : 0;
  const int most_quiet_rounds = lacks_feasible ? 6 : 2;
  if (quiet_rounds_ > most_quiet_rounds) return std::nullopt;

  // The models may only be ignorant. Let them name the place where they could be most wrong.
  const bool is_known = !archive_.is_new(site);
  if (is_known || (is_quiet && !wants_feasible_ && !is_closing)) {
    Vector other = step(radius_, optimism_of_doubt, random);
    if (is_known || promised_gain(other, optimism_of_doubt) > tolerance_) {
      site = std::move(other);
    } else if (quiet_rounds_ > 1) {
      return std::nullopt;
    }
  }
  return archive_.is_new(site) ? site : vacant_site(archive_, best().site, radius_ / 2, random);
}

bool ModelDescent::propose(std::size_t count, double tolerance, std::size_t rounds_left,
                           Random& random) {
  if (is_stuck(count)) return false;
  models_.fit(archive_.samples, centre_, window(archive_.problem));
  if (archive_.problem.is(RAVINE_NOISY)) choose_centre();
  tolerance_ = std::max(tolerance, lost_in_noise * models_.noise_at(best().point.objective));
  std::optional<Vector> site = leading_site(rounds_left <= closing_rounds, random);
  if (!site) return false;
  archive_.pending.push_back(std::move(*site));
  fill_batch(count, random);
  return true;
}

/// The other calls of a batch hedge the step, with other radii and more optimism, and surround its
/// end, where the next round needs the models to be good.
void ModelDescent::fill_batch(std::size_t count, Random& random) {
  const Vector lead = archive_.pending[0];
  const double length = std::max(max_norm(lead - best().site), least_radius);
  for (std::size_t k = 1; k < count; ++k) {
    models_.expect(archive_.pending.back());
    std::optional<Vector> site;
    if (k % 2 == 0 || k == 1) {
      const double radius = k == 1 ? length / 2 : radius_ * std::exp2(random.uniform(-1, 1));
      site = step(radius, k == 1 ? 0 : random.uniform(0.5, 2), random);
    }
    if (!site || archive_.clearance(*site) < length / 20 || !archive_.is_new(*site))
      site = vacant_site(archive_, lead, length / 3, random);
    if (site) archive_.pending.push_back(std::move(*site));
  }
}

void ModelDescent::learn(std::size_t first) {
  const std::size_t before = centre_;
  for (std::size_t i = first; i < archive_.samples.size(); ++i) members_.push_back(i);
  choose_centre();
  const double gain = archive_.merit(before) - archive_.merit(centre_);
  has_gained_ = centre_ >= first;
  idle_calls_ = gain > tolerance_ ? 0 : idle_calls_ + archive_.samples.size() - first;
  if (gain > tolerance_) quiet_rounds_ = 0;

  const Sample& tried = archive_.samples[first];
  if (tried.point.feasible) {
    caution_ = std::max(caution_ / 2, least_caution);
  } else {
    caution_ = wants_feasible_ ? 3 * caution_ : std::min(1.5 * caution_, most_usual_caution);
  }
  const Vector& end = has_gained_ ? best().site : tried.site;
  resize_region(max_norm(end - archive_.samples[before].site));
}

/// A step that fails also mends the models, so the region shrinks more slowly than it would about a
/// Taylor series, and the more slowly the more variables there are to learn of.
void ModelDescent::resize_region(double length) {
  const auto n = static_cast<double>(archive_.cube.size());
  if (has_gained_) {
    constexpr double slowest_decay = 0.9;
    constexpr double lead_over_step = 1.5;
    radius_ = std::max(radius_ * slowest_decay, lead_over_step * std::min(length, 2 * radius_));
  } else if (!archive_.problem.is(RAVINE_NOISY) || lost_in_noise * promised_ > tolerance_) {
    radius_ *= std::exp2(-1 / std::sqrt(n));
  }
}

}  // namespace ravine::surrogate
