#include "survey.hpp"

#include <cmath>

namespace ravine::fronts {

Survey::Survey(const TradeOff& trade_off)
    : scale(trade_off.scale()),
      shortfalls(scale.shortfalls(trade_off.front().costs())),
      designs_(trade_off.front().designs()),
      costs_(trade_off.front().costs()),
      cube_(trade_off.cube) {}

std::size_t Survey::prominent(Random& random) const {
  const auto worth = [&](std::size_t i) {
    CostTable others = shortfalls;
    others.remove(i);
    return contribution(shortfalls[i], others);
  };
  const std::size_t first = random.index(size());
  const std::size_t second = random.index(size());
  return worth(first) >= worth(second) ? first : second;
}

std::size_t Survey::neighbour(std::size_t from, Random& random) const {
  constexpr double least_cosine = 0.7;
  const View origin = shortfalls[from];
  std::size_t nearest = (from + 1 + random.index(size() - 1)) % size();
  const Vector way = to_vector(shortfalls[nearest]) - origin;
  const double way_square = dot(way, way);
  double least_square = way_square;
  for (std::size_t i = 0; i < size(); ++i) {
    double square = 0;
    double along = 0;
    for (std::size_t k = 0; k < way.size(); ++k) {
      const double step = shortfalls[i][k] - origin[k];
      square += step * step;
      along += step * way[k];
    }
    if (square < least_square && along > least_cosine * std::sqrt(square * way_square)) {
      least_square = square;
      nearest = i;
    }
  }
  return nearest;
}

Opening Survey::opening(Side side, Attempts& attempts, Random& random) {
  constexpr int places = 8;
  constexpr double loss_of_hope = 0.2;  // With each attempt.
  constexpr std::size_t most_remembered = 20'000;
  const auto name_of = [&](const Opening& at) {
    const auto mark = [&](std::size_t i) { return costs_[i].front() + 3 * costs_[i].back(); };
    const std::pair name(mark(at.from), mark(at.to));
    return side == Side::beyond || name.first < name.second ? name
                                                            : std::pair(name.second, name.first);
  };

  Opening best;
  double most_hope = -1;
  for (int place = 0; place < places; ++place) {
    Opening at{random.index(size())};
    at.to = neighbour(at.from, random);
    const auto tried = attempts.find(name_of(at));
    const int failures = tried != attempts.end() ? tried->second : 0;
    const double width = failures == 0 ? 0.1 : 0.5;
    at.share = side == Side::between ? random.uniform(0.5 - width, 0.5 + width)
                                     : -random.uniform(0.5, 2) / (1 + failures * failures);
    at.shortfalls = (1 - at.share) * to_vector(shortfalls[at.from]);
    add_scaled(at.shortfalls, at.share, shortfalls[at.to]);
    const double hope = contribution(at.shortfalls, shortfalls) * std::pow(loss_of_hope, failures);
    if (hope > most_hope) {
      most_hope = hope;
      best = std::move(at);
    }
  }
  if (attempts.size() == most_remembered) attempts.clear();
  ++attempts[name_of(best)];
  shortfalls.add(best.shortfalls);
  const Vector from = cube_.site_of(design(best.from).x);
  best.site = from + best.share * (cube_.site_of(design(best.to).x) - from);
  return best;
}

}  // namespace ravine::fronts
