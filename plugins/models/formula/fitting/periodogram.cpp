// The rows are moved to the nearest nodes of a fine grid, so that one fast Fourier transform serves
// for any spacing, as in Press and Rybicki's method. A peak only has to be near enough for a
// descent.
#include "fitting/periodogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

namespace ravine::formula {
namespace {

using Phasors = std::vector<std::complex<double>>;

constexpr std::size_t most_peaks = 12;
constexpr std::size_t most_grid_nodes = 1U << 18U;
/// The grid is this many spans long, which is the number of frequencies tried for each cycle.
constexpr double oversampling = 4;
constexpr double nodes_in_shortest_period = 4;

/// In place, by decimation in frequency: the results are in the order of their reversed bits.
void fourier_transform(Phasors& values) {
  for (std::size_t half = values.size() / 2; half > 0; half /= 2) {
    const auto turn = std::polar(1.0, -std::numbers::pi / static_cast<double>(half));
    for (std::size_t block = 0; block < values.size(); block += 2 * half) {
      std::complex<double> twiddle = 1;
      for (std::size_t k = block; k < block + half; ++k, twiddle *= turn) {
        const auto difference = values[k] - values[k + half];
        values[k] += values[k + half];
        values[k + half] = difference * twiddle;
      }
    }
  }
}

std::size_t reversed_bits(std::size_t index, std::size_t size) {
  std::size_t reversed = 0;
  for (; size > 1; size /= 2, index /= 2) reversed = 2 * reversed + index % 2;
  return reversed;
}

/// Rows that crowd together, as on a logarithmic scale, do not raise it beyond all use.
double nyquist_limit(const Vector& x, double span) {
  constexpr std::size_t most_sorted = 50'000;
  const auto rows = static_cast<double>(x.size());
  Vector some(x.begin(), x.begin() + static_cast<std::ptrdiff_t>(std::min(x.size(), most_sorted)));
  std::sort(some.begin(), some.end());
  Vector gaps;
  for (std::size_t k = 1; k < some.size(); ++k) {
    if (some[k] > some[k - 1]) gaps.push_back(some[k] - some[k - 1]);
  }
  if (gaps.empty()) return rows / 2;
  const auto middle = gaps.begin() + std::ssize(gaps) / 2;
  std::nth_element(gaps.begin(), middle, gaps.end());
  return std::clamp(span / *middle / 2, 0.5, 4 * rows);
}

/// Less the straight line that fits them best.
Vector detrended(const Vector& shares, Vector y) {
  const auto rows = static_cast<double>(y.size());
  double mean_share = 0;
  double mean = 0;
  for (std::size_t k = 0; k < y.size(); ++k) {
    mean_share += shares[k] / rows;
    mean += y[k] / rows;
  }
  double covariance = 0;
  double variance = 0;
  for (std::size_t k = 0; k < y.size(); ++k) {
    covariance += (shares[k] - mean_share) * (y[k] - mean);
    variance += std::pow(shares[k] - mean_share, 2);
  }
  for (std::size_t k = 0; k < y.size(); ++k) {
    y[k] -= mean + covariance / variance * (shares[k] - mean_share);
  }
  return y;
}

}  // namespace

Periodogram periodogram(const Vector& x, const Vector& y) {
  const auto [low, high] = std::minmax_element(x.begin(), x.end());
  const double span = *high - *low;
  if (!std::isnormal(span)) return {};
  Periodogram found{nyquist_limit(x, span)};
  Vector shares = x;
  for (double& share : shares) share = (share - *low) / span;

  const double wanted = oversampling * nodes_in_shortest_period * std::ceil(found.highest);
  Phasors grid(std::min(std::bit_ceil(static_cast<std::size_t>(wanted)), most_grid_nodes));
  const double nodes_in_span = static_cast<double>(grid.size()) / oversampling;
  const Vector swings = detrended(shares, y);
  for (std::size_t k = 0; k < swings.size(); ++k) {
    grid[static_cast<std::size_t>(std::lround(shares[k] * nodes_in_span))] += swings[k];
  }
  fourier_transform(grid);

  Vector power(std::min(static_cast<std::size_t>(oversampling * found.highest), grid.size() / 2));
  for (std::size_t k = 0; k < power.size(); ++k)
    power[k] = std::norm(grid[reversed_bits(k, grid.size())]);
  std::vector<std::size_t> summits;
  for (std::size_t k = 1; k + 1 < power.size(); ++k) {
    if (power[k] > power[k - 1] && power[k] >= power[k + 1]) summits.push_back(k);
  }
  std::stable_sort(summits.begin(), summits.end(),
                   [&](auto a, auto b) { return power[a] > power[b]; });
  summits.resize(std::min(summits.size(), most_peaks));
  for (const std::size_t k : summits) found.peaks.push_back(static_cast<double>(k) / oversampling);
  return found;
}

}  // namespace ravine::formula
