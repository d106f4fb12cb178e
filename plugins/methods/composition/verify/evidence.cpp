#include "evidence.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::verdict {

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
  if (is_conclusive() || site.is_negligible(gain() - pursued)) return;
  const Trial find = site.best();
  Ray ray(site, site.step_between(site.point().x, find.point.x));
  follow(ray, 1, find, rough ? Cause::roughness : cause);
}

void Evidence::probe(const Vector& direction, const Hold& hold, Cause why, double radius,
                     double limit) {
  Ray ray(site, direction, hold);
  Vector last = site.point().x;
  for (double t = radius; t < 2 * std::min(limit, site.horizon()) && !is_conclusive(); t *= 10) {
    Vector x = site.displaced(direction, t);
    if (x == last) return;  // A bound is in the way.
    last = std::move(x);
    const Trial trial = ray.at(t);
    if (trial.gain < -site.noise()) {
      if (t > radius && t > 0.05) search_terrace(ray, t / 10, t, why);
      return;
    }
    if (trial.gain > site.noise()) return follow(ray, t, trial, why);
  }
}

void Evidence::search_terrace(Ray& ray, double level, double higher, Cause why) {
  for (int halvings = 0; halvings < 4; ++halvings) {
    const double t = std::sqrt(level * higher);
    const Trial trial = ray.at(t);
    if (trial.gain > site.noise()) return follow(ray, t, trial, why);
    (trial.gain < -site.noise() ? higher : level) = t;
  }
}

void Evidence::probe_both_ways(const Vector& direction, const Hold& hold, Cause why, double radius,
                               double limit) {
  probe(direction, hold, why, radius, limit);
  probe(-direction, hold, why, radius, limit);
}

void Evidence::probe_axes(Cause why, double radius, double limit) {
  constexpr std::size_t most_axes = 200;
  constexpr std::size_t random_directions = 20;
  const bool few = site.size() <= most_axes;
  for (std::size_t i = 0; i < (few ? site.size() : random_directions); ++i) {
    if (few && site.problem().is_discrete(i)) continue;
    probe_both_ways(few ? axis(site.size(), i) : site.random_direction(), {}, why, radius, limit);
  }
}

void examine_neighbours(Evidence& evidence) {
  Site& site = evidence.site;
  const ravine_problem& problem = *site.problem().raw();
  for (std::size_t i = 0; i < site.size(); ++i) {
    if (!site.problem().is_discrete(i)) continue;
    const double value = site.point().x[i];
    Vector neighbours{value - 1, value + 1};
    if (problem.variable_kinds[i] == RAVINE_CATALOGUE) {
      const View values(problem.catalogues[i], problem.catalogue_sizes[i]);
      const auto here = std::lower_bound(values.begin(), values.end(), value);
      neighbours = {here == values.begin() ? value : here[-1],
                    values.end() - here <= 1 ? value : here[1]};
    }
    for (const double neighbour : neighbours) {
      if (evidence.is_conclusive()) return;
      if (snap(problem, i, neighbour) == value) continue;
      // Only the discrete variable moves: finding the continuous ones anew is a search's job.
      Ray ray(site, (neighbour - value) / site.magnitudes()[i] * axis(site.size(), i),
              {.variables = std::vector<bool>(site.size(), true)});
      const Trial trial = ray.at(1);
      if (trial.gain > site.noise()) evidence.follow(ray, 1, trial, Cause::neighbour);
    }
  }
}

}  // namespace ravine::verdict
