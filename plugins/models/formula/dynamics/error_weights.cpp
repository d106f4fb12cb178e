#include "dynamics/error_weights.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::formula {
namespace {

/// A value that has fallen to this share of its peak still has all the digits of the tolerance.
constexpr double share_of_peak = 1e-3;
/// A guess is this far below the least initial value. One that is too small costs only a few steps.
constexpr double guess_below = 1e-9;
/// Keeps the weights finite.
constexpr double least_error = 1e-290;

}  // namespace

ErrorWeights::ErrorWeights(const Equations& equations, int order, std::span<const double> sizes,
                           std::span<const double> initial)
    : equations_(equations),
      tolerance_(equations.stated().tolerance),
      rounding_(equations.states()),
      block_scales_(equations.blocks(order), 1),
      peaks_(initial.size()) {
  const auto states = initial.first(equations.states());
  double least = infinity;
  for (const double value : states) least = value != 0 ? std::min(least, std::abs(value)) : least;
  for (const double value : states) {
    guesses_.push_back(guess_below * (value != 0 ? std::abs(value) : least < infinity ? least : 1));
  }
  for (std::size_t i = 0; order >= 1 && i < sizes.size(); ++i) {
    block_scales_[Equations::block_of(i)] = 1 / sizes[i];
    for (std::size_t j = 0; order >= 2 && j <= i; ++j)
      block_scales_[equations.block_of(i, j)] = 1 / (sizes[i] * sizes[j]);
  }
}

/// A sensitivity passes through 0 often, and so is measured by its whole peak. It also needs no
/// digits that would be lost in its state's error, for a change of a variable by its own size.
void ErrorWeights::fill(std::span<const double> unknowns, std::span<double> weights) const {
  const auto weight = [](double error) {
    return 1 / std::clamp(error, least_error, 1 / least_error);
  };
  const std::size_t n = guesses_.size();
  for (std::size_t i = 0; i < n; ++i) {
    const double size = std::max({std::abs(unknowns[i]), share_of_peak * peaks_[i], guesses_[i]});
    const double error = tolerance_ * size + rounding_[i];
    weights[i] = weight(error);
    for (std::size_t block = 1, k = n + i; block < block_scales_.size(); ++block, k += n) {
      weights[k] = weight(tolerance_ * peaks_[k] + error * block_scales_[block]);
    }
  }
}

void ErrorWeights::observe(std::span<const double> unknowns) {
  for (std::size_t k = 0; k < peaks_.size(); ++k)
    peaks_[k] = std::max(peaks_[k], std::abs(unknowns[k]));
}

/// The items of a vector are taken to share a unit. The far end of a rod that the heat never
/// reaches would otherwise be solved to ten digits of 1e-40.
bool ErrorWeights::revise_guesses() {
  const auto& states = equations_.stated().states;
  Vector family_peaks(states.back().family + 1);
  for (std::size_t i = 0; i < states.size(); ++i) {
    family_peaks[states[i].family] = std::max(family_peaks[states[i].family], peaks_[i]);
  }
  bool revised = false;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const double peak = family_peaks[states[i].family];
    if (peak == 0 || guesses_[i] <= share_of_peak * peak ||
        tolerance_ * guesses_[i] <= rounding_[i])
      continue;
    guesses_[i] = guess_below * peak;
    revised = true;
  }
  std::ranges::fill(peaks_, 0);
  std::ranges::fill(rounding_, 0);
  return revised;
}

}  // namespace ravine::formula
