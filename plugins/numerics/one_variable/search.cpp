#include "numerics/one_variable/search.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::one_variable {

Search::Search(Stage& stage)
    : Curve(stage),
      interval(range()),
      tolerance_(stage.option("tolerance").number()),
      separation_(stage.option("separation").number_or(0)) {}

void Search::begin(Interval first) {
  interval = first;
  first_length_ = first.length();
}

double Search::resolution() const {
  const double x = best().failed() ? interval.middle() : best().x;
  // A step along a line has no size of its own, and its first interval is about as long as it.
  const double unit =
      stage().problem().is(RAVINE_LINE) ? first_length_ : std::min(first_length_, magnitude(x));
  const double asked = tolerance_ > 0 ? std::max(tolerance_ * unit, 4 * blur()) : 0;
  return std::max({asked, 2 * separation_, grain(x), epsilon * epsilon * unit});
}

/// How far from the minimum the values still differ from it by no more than rounding.
double Search::blur() const {
  if (best().failed()) return 0;
  const auto [left, low, right] = lowest_dip();
  const double width = right.x - left.x;
  // Distant points say little about the bend here, and three of them may be level by chance.
  if (left.x == low.x || right.x == low.x || width > 4 * interval.length()) return 0;
  const double most = std::min(width, first_length_ / 100);
  const double bend = Parabola(low, left, right).bend;
  return bend > 0 ? std::min(most, std::sqrt(rounding(low.value) / bend)) : most;
}

// At a distance d from the minimum, a pair's values differ by 2dε/blur² roundings. So ε must grow
// as the interval closes in.
double Search::separation() const {
  const double length = interval.length();
  const double hidden = blur();
  const double automatic =
      std::max({1e-4 * length, 8 * hidden * (hidden / length), grain(interval.middle()) / 2});
  return std::min(separation_ > 0 ? separation_ : automatic, length / 3);
}

std::size_t Search::affordable(std::size_t points) const {
  return std::max<std::size_t>(std::min(points, static_cast<std::size_t>(stage().budget_left())),
                               2);
}

std::size_t Search::keep_around_lowest(std::span<const Sample> row) {
  if (best().failed()) start();
  std::size_t i = 0;
  while (i + 1 < row.size() && row[i].x < best().x) ++i;
  if (i > 0 && row[i].x > best().x && row[i - 1].value < row[i].value) --i;
  if (i > 0) interval.lower = row[i - 1].x;
  if (i + 1 < row.size()) interval.upper = row[i + 1].x;
  return i;
}

void Search::keep_lowest_dip() {
  const auto [left, low, right] = lowest_dip();
  if (left.x < low.x) interval.lower = std::max(interval.lower, left.x);
  if (right.x > low.x) interval.upper = std::min(interval.upper, right.x);
}

void Search::keep_downhill_of(const Sample& sample) {
  if (best().failed()) start();
  // Near the minimum a slope is to be trusted over a value that is higher only by rounding.
  const bool higher = sample.value > best().value + 100 * rounding(best().value);
  const bool by_value = std::isnan(sample.slope) || (higher && interval.contains(best().x));
  if (by_value && sample.x == best().x) return keep_lowest_dip();
  if (by_value || sample.slope != 0) {
    const bool falls_leftward = by_value ? best().x < sample.x : sample.slope > 0;
    (falls_leftward ? interval.upper : interval.lower) = interval.clamp(sample.x);
    return;
  }

  // A level point may be a maximum or an inflection. Unless it curves up, look to each side.
  if (!(sample.curvature > 0)) {
    const double reach = interval.length() / 1000;
    for (const Sample& side : at({sample.x - reach, sample.x + reach})) {
      if (side.value >= sample.value || side.x != best().x) continue;
      (side.x < sample.x ? interval.upper : interval.lower) = sample.x;
      return;
    }
  }
  interval = {sample.x, sample.x};
}

std::optional<double> Search::trial_at_end() const {
  if (interval.length() > first_length_ / 5) return std::nullopt;
  for (const double end : {range().lower, range().upper}) {
    if (!interval.contains(end)) continue;
    if (!knows(end)) return end;
    // By stages: a point that is too near could tie with the end, and so hide a minimum.
    const double step = std::max(least_step(), interval.length() / 100);
    if (end == best().x) return end + std::copysign(step, interval.middle() - end);
  }
  return std::nullopt;
}

void Search::report(std::optional<Quantity> own) const {
  const Quantity lower{"lower", interval.lower};
  const Quantity upper{"upper", interval.upper};
  const Quantity length{"length", interval.length()};
  const std::span x(&best().x, 1);
  if (own) return stage().report(x, best().value, {lower, upper, length, *own});
  stage().report(x, best().value, {lower, upper, length});
}

}  // namespace ravine::one_variable
