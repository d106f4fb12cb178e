#include "schedule.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::fronts {
namespace {

/// This share of the calls is dealt out evenly, because a move that has gained nothing so far may
/// be the only one that finds another basin.
constexpr double even_share = 0.4;
/// A gain is half forgotten once the search has grown longer by this share.
constexpr double half_life = 0.12;
/// A move that explores is trusted to gain this much in as many calls again as it has had, and at
/// least those of a first look. So it takes over once the others only polish.
constexpr double hoped_gain = 0.02;
constexpr double first_look = 300;

}  // namespace

Vector Schedule::shares() const {
  const auto rate_of = [](const Move& move) {
    const double hope = move.explores ? hoped_gain / (move.spent + first_look) : 0;
    return hope + (move.recent_cost > 0 ? move.recent_gain / move.recent_cost : 0);
  };
  double best = 0;
  for (const Move& move : moves_) best = std::max(best, rate_of(move));

  Vector shares;
  double open = 0;
  double sum = 0;
  for (const Move& move : moves_) {
    // One that has not been tried is taken to be as good as any.
    const double rate = move.spent == 0 || best == 0 ? 1 : rate_of(move) / best;
    shares.push_back(move.is_open() ? rate + epsilon : 0);
    open += move.is_open() ? 1 : 0;
    sum += shares.back();
  }
  for (double& share : shares) {
    if (share > 0) share = even_share / open + (1 - even_share) * share / sum;
  }
  return shares;
}

Move& Schedule::next() {
  const Vector share = shares();
  Vector wait(moves_.size(), infinity);
  for (std::size_t i = 0; i < moves_.size(); ++i) {
    if (share[i] > 0) wait[i] = (moves_[i].price / 2 - moves_[i].credit) / share[i];
  }
  return moves_[static_cast<std::size_t>(std::ranges::min_element(wait) - wait.begin())];
}

void Schedule::record(Move& made, double cost, double gain) {
  const Vector share = shares();
  clock_ += cost;
  const double fading = std::exp2(-cost / (half_life * clock_));
  for (std::size_t i = 0; i < moves_.size(); ++i) {
    moves_[i].credit += share[i] * cost;
    moves_[i].recent_gain *= fading;
    moves_[i].recent_cost *= fading;
  }
  made.spent += cost;
  made.credit -= cost;
  made.recent_gain += gain;
  made.recent_cost += cost;
}

}  // namespace ravine::fronts
