#include "section.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <numbers>

namespace ravine::linac {
namespace {

using std::numbers::pi;
using State = std::array<double, 2>;  // γ and φ

/// The weight of an electron that has been `swing` from the middle of its wave.
double weight_after(double swing) {
  constexpr double fringe = 0.2 * pi;
  const double t = std::clamp((pi - swing) / fringe, 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

}  // namespace

// The steps are fixed, and end on the knots, so that the results vary smoothly with the profile.
Electron track(const Section& section, Electron electron, std::size_t steps_per_wavelength) {
  const std::size_t pieces = section.field.size() - 1;
  const double piece_length = section.length / section.wavelength / static_cast<double>(pieces);
  const double steps = std::ceil(piece_length * static_cast<double>(steps_per_wavelength));
  const double step = piece_length / steps;
  const double to_amplitude = section.wavelength / rest_energy;

  boost::numeric::odeint::runge_kutta4<State> stepper;
  State state{1 + electron.energy / rest_energy, electron.phase};
  double widest_swing = 0;
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    const auto motion = [&](const State& now, State& rate, double z) {
      const auto here = [&](std::span<const double> knots) {
        return knots[piece] + (knots[piece + 1] - knots[piece]) * z / piece_length;
      };
      const double gamma = now[0];
      const double slowness = gamma > 1 ? gamma / std::sqrt(gamma * gamma - 1) : not_a_number;
      rate = {to_amplitude * here(section.field) * std::cos(now[1]),
              2 * pi * (slowness - 1 / here(section.phase_velocity))};
    };
    for (std::size_t k = 0; k < static_cast<std::size_t>(steps); ++k) {
      stepper.do_step(motion, state, static_cast<double>(k) * step, step);
      const double swing = std::abs(state[1] + pi / 2);
      const bool turned_back = !(state[0] > 1) || std::isnan(swing);
      if (turned_back || swing >= pi) return {.weight = 0};
      widest_swing = std::max(widest_swing, swing);
    }
  }
  return {(state[0] - 1) * rest_energy, state[1], weight_after(widest_swing)};
}

}  // namespace ravine::linac
