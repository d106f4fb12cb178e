// The frame round a bracketing root finder: the hunt for a change of sign, and the verdict on it.
#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/text.hpp>

#include "numerics/one_variable/sign_change.hpp"

namespace ravine::one_variable {
namespace {

constexpr int rounds = 64;
constexpr int grid_rounds = 7;  // The last grid has 128 cells.
constexpr std::size_t most_false_brackets = 50;

/// Round 0 takes the ends of a finite range, and later rounds ever finer grids. On an infinite
/// range each round goes twice as far from the start.
void explore(Curve& curve, double start, int round) {
  const Interval range = curve.range();
  if (!std::isfinite(range.length())) {
    const double scale = std::max(std::abs(start), curve.stage().problem().scale()[0]);
    const double reach = std::ldexp(scale / 10, round);
    curve.at({start - reach, start + reach});
  } else if (round <= grid_rounds) {
    curve.at(range.nodes((std::size_t{1} << round) + 1));
  }
  if (round == 0) return;
  approach_failures(curve);
  // Two roots close together show only as a dip in the residual.
  const auto [left, low, right] = curve.lowest_dip();
  curve.at({Interval{left.x, low.x}.middle(), Interval{low.x, right.x}.middle()});
}

/// The change of sign nearest to the start, other than those that are known to hold no root.
std::optional<SignChange> next_bracket(Curve& curve, double start,
                                       const std::vector<Interval>& false_brackets) {
  const std::vector<Sample>& samples = curve.samples();
  std::size_t nearest = 0;
  double least_distance = infinity;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (!opposite_signs(samples[i - 1], samples[i])) continue;
    const Interval cell{samples[i - 1].x, samples[i].x};
    const auto holds_cell = [&](const Interval& known) {
      return known.contains(cell.lower) && known.contains(cell.upper);
    };
    const double distance = std::abs(cell.clamp(start) - start);
    if (distance < least_distance &&
        std::none_of(false_brackets.begin(), false_brackets.end(), holds_cell)) {
      nearest = i;
      least_distance = distance;
    }
  }
  if (nearest == 0) return std::nullopt;
  return SignChange(curve, samples[nearest - 1], samples[nearest]);
}

void narrow_and_publish(SignChange& bracket, void (*narrow)(SignChange&)) {
  try {
    narrow(bracket);
  } catch (const Stopped&) {
    bracket.stage().publish("interval", bracket.interval().ends());
    throw;
  }
  bracket.stage().publish("interval", bracket.interval().ends());
}

Ending without_crossing(const Curve& curve, const std::vector<Interval>& false_brackets) {
  if (std::abs(curve.best().residual) <= curve.stage().problem().tolerance()) {
    for (const Sample& outermost : {curve.samples().front(), curve.samples().back()}) {
      if (curve.range().surrounds(outermost.x) && outermost.value == curve.best().value) {
        return stalled("the residual fades away, but never changes sign");
      }
    }
    return converged("the equation holds, though the residual does not change sign there");
  }
  if (false_brackets.empty()) return {Status::infeasible, "found no change of sign"};
  return {Status::infeasible,
          "the sign changes at " + show(false_brackets[0].middle(), 4) +
              ", but the residual does not vanish: a pole, a jump or too steep a slope"};
}

}  // namespace

Ending find_root(Stage& stage, void (*narrow)(SignChange&)) {
  Curve curve(stage);
  const double start = curve.start().x;
  std::vector<Interval> false_brackets;

  for (int round = 0; round < rounds && curve.best().residual != 0; ++round) {
    explore(curve, start, round);
    while (curve.best().residual != 0 && false_brackets.size() < most_false_brackets) {
      std::optional<SignChange> bracket = next_bracket(curve, start, false_brackets);
      if (!bracket) break;
      narrow_and_publish(*bracket, narrow);
      if (bracket->is_root()) {
        return converged("the root is enclosed to " + show(bracket->interval().length(), 3));
      }
      // A failed point splits a bracket, and either part may yet hold a root.
      if (!bracket->has_gap()) false_brackets.push_back(bracket->interval());
    }
  }
  if (curve.best().residual != 0) return without_crossing(curve, false_brackets);
  stage.publish("interval", Interval{curve.best().x, curve.best().x}.ends());
  return converged("the residual is zero");
}

}  // namespace ravine::one_variable
