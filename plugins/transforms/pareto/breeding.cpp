#include "breeding.hpp"

#include <cmath>

namespace ravine::fronts {

void Breeding::evaluate(std::vector<Vector> xs) {
  xs.resize(std::min(xs.size(), static_cast<std::size_t>(trade_off_.stage.budget_left())));
  repair_.mend(trade_off_.problem().evaluate(std::move(xs)));
}

/// `make(survey)` gives a site. There may be fewer new points than `count`, or none.
template <class Make>
void Breeding::breed(std::size_t count, const Make& make) {
  constexpr std::size_t tries_per_point = 4;
  Survey survey(trade_off_);
  std::vector<Vector> xs;
  for (std::size_t tries = 0; xs.size() < count && tries < tries_per_point * count; ++tries) {
    if (Vector x = cube_.point_at(make(survey)); novelty_.admits(x)) xs.push_back(std::move(x));
  }
  evaluate(std::move(xs));
}

/// Mostly a design of the front. The population also has those behind it, which differ more.
Vector Breeding::parent(const Survey& survey) {
  constexpr double share_from_front = 0.75;
  const bool is_from_front = survey.size() > 0 && random_.uniform() < share_from_front;
  return cube_.site_of(is_from_front ? survey.design(survey.prominent(random_)).x
                                     : population_.tournament(random_).x);
}

void Breeding::sample(std::size_t count) {
  std::vector<Vector> xs;
  for (const Vector& site : spread_sites(cube_, count, random_)) {
    if (Vector x = cube_.point_at(site); novelty_.admits(x)) xs.push_back(std::move(x));
  }
  evaluate(std::move(xs));
}

void Breeding::interpolate(std::size_t count) {
  breed(count, [&](Survey& survey) {
    return survey.opening(Survey::Side::between, between_, random_).site;
  });
}

void Breeding::extrapolate(std::size_t count) {
  breed(count, [&](Survey& survey) {
    return survey.opening(Survey::Side::beyond, beyond_, random_).site;
  });
}

/// `step(coordinate)` says how far one moves.
template <class Step>
void Breeding::mutate(std::size_t count, const Step& step) {
  constexpr double chance_of_another = 0.3;
  breed(count, [&](const Survey& survey) {
    Vector site = parent(survey);
    do {
      const std::size_t i = random_.index(site.size());
      move_coordinate(cube_, site, i, step(site[i]));
    } while (random_.uniform() < chance_of_another);
    return site;
  });
}

void Breeding::nudge(std::size_t count) {
  constexpr double longest = 0.3;
  constexpr double decades = 2.5;
  mutate(count, [&](double) {
    const double length = longest * std::pow(10, -decades * random_.uniform());
    return length * random_.normal();
  });
}

void Breeding::jump(std::size_t count) {
  constexpr double overlap = 0.05;  // So that the ends of a range get their turn.
  mutate(count, [&](double from) { return random_.uniform(-overlap, 1 + overlap) - from; });
}

void Breeding::cross(std::size_t count) {
  breed(count, [&](const Survey& survey) {
    Vector site = parent(survey);
    site = crossed(std::move(site), parent(survey), random_);
    fronts::mutate(cube_, site, 0.3 / static_cast<double>(site.size()), random_);
    return site;
  });
}

void Breeding::shift(std::size_t count) {
  breed(count, [&](const Survey& survey) {
    Vector site = parent(survey);
    const Vector to = cube_.site_of(population_.tournament(random_).x);
    const Vector step = to - cube_.site_of(population_.tournament(random_).x);
    const double factor = random_.uniform(0.1, 1);
    const double share = random_.uniform(0.2, 1.4);  // Of the variables that move.
    const std::size_t surely = random_.index(site.size());
    for (std::size_t i = 0; i < site.size(); ++i) {
      if (i == surely || random_.uniform() < share) site[i] += factor * step[i];
    }
    return site;
  });
}

}  // namespace ravine::fronts
