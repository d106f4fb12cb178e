#include "evidence.hpp"

#include <algorithm>
#include <cmath>

#include "frugal.hpp"

namespace ravine::verdict {
namespace {

/// A probe that is level up to nearly this distance, and then rises, may have met a staircase.
constexpr double least_terrace = 0.05;
constexpr int terrace_halvings = 4;

}  // namespace

void Evidence::follow(Ray& ray, double t, const Trial& trial, Cause why) {
  course = std::max(course, ray.follow(t, trial));
  credit(std::max(trial.gain, ray.best_gain()), why);
}

void Evidence::credit(double found, Cause why) {
  if (found <= pursued) return;
  pursued = found;
  cause = why;
  fulfilled = false;
}

void Evidence::follow_chance_find() {
  if (is_conclusive() || here.is_negligible(gain() - pursued)) return;
  const Trial find = here.best();
  Ray ray(here, here.step_between(here.point().x, find.point.x));
  follow(ray, 1, find, rough ? Cause::roughness : cause);
}

void Evidence::probe(const Vector& direction, const Hold& hold, Cause why, double radius,
                     double limit) {
  Ray ray(here, direction, hold);
  Vector last = here.point().x;
  for (double t = radius; t < 2 * std::min(limit, here.horizon()) && !is_conclusive(); t *= 10) {
    Vector x = here.displaced(direction, t);
    if (x == last) return;  // A bound is in the way.
    last = std::move(x);
    const Trial trial = ray.at(t);
    if (trial.gain < -here.noise()) {
      if (t > radius && t > least_terrace) search_terrace(ray, t / 10, t, why);
      return;
    }
    if (trial.gain > here.noise()) return follow(ray, t, trial, why);
  }
}

void Evidence::search_terrace(Ray& ray, double level, double higher, Cause why) {
  for (int halvings = 0; halvings < terrace_halvings; ++halvings) {
    const double t = std::sqrt(level * higher);
    const Trial trial = ray.at(t);
    if (trial.gain > here.noise()) return follow(ray, t, trial, why);
    (trial.gain < -here.noise() ? higher : level) = t;
  }
}

void Evidence::probe_both_ways(const Vector& direction, const Hold& hold, Cause why, double radius,
                               double limit) {
  probe(direction, hold, why, radius, limit);
  probe(-direction, hold, why, radius, limit);
}

void Evidence::probe_axes(Cause why, double radius, double limit) {
  constexpr std::size_t most_axes = 200;
  // Among sparse constraints each direction meets other sides, and costs factorisations of its own.
  const bool is_dear = here.has_sparse_constraints();
  const std::size_t random_directions = is_dear ? 3 : 20;
  const bool few = here.size() <= most_axes && !is_dear;
  for (std::size_t i = 0; i < (few ? here.size() : random_directions); ++i) {
    if (few && here.problem().is_discrete(i)) continue;
    probe_both_ways(few ? axis(here.size(), i) : here.random_direction(), {}, why, radius, limit);
  }
}

void examine_neighbours(Evidence& evidence) {
  ExaminedPoint& here = evidence.here;
  const ravine_problem& problem = *here.problem().raw();
  for (std::size_t i = 0; i < here.size(); ++i) {
    if (!here.problem().is_discrete(i)) continue;
    const double value = here.point().x[i];
    Vector neighbours{value - 1, value + 1};
    if (problem.variable_kinds[i] == RAVINE_CATALOGUE) {
      const View values(problem.catalogues[i], problem.catalogue_sizes[i]);
      const auto at = std::lower_bound(values.begin(), values.end(), value);
      neighbours = {at == values.begin() ? value : at[-1], values.end() - at <= 1 ? value : at[1]};
    }
    for (const double neighbour : neighbours) {
      if (evidence.is_conclusive()) return;
      if (snap(problem, i, neighbour) == value) continue;
      // Only the discrete variable moves: finding the continuous ones anew is a search's job.
      Ray ray(here, (neighbour - value) / here.magnitudes()[i] * axis(here.size(), i),
              {.variables = std::vector<bool>(here.size(), true)});
      const Trial trial = ray.at(1);
      if (trial.gain <= here.noise()) continue;
      evidence.credit(trial.gain, Cause::neighbour);
      if (!needs_frugal_check(here.problem())) evidence.follow(ray, 1, trial, Cause::neighbour);
    }
  }
}

}  // namespace ravine::verdict
