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

/// How safe an electron is: 1 or more if wholly, and 0 if it has slipped out of its wave or has
/// all but stopped. Such a slow one would be lost sideways, which the equations do not show.
double safety(const State& state, double first_gamma) {
  const double swing = std::abs(state[1] + pi / 2) / pi;
  const double energy_left = (state[0] - 1) / (first_gamma - 1);
  return std::isnan(swing) ? 0 : std::min((1 - swing) / 0.2, (energy_left - 0.1) / 0.3);
}

double smooth_step(double t) { return t * t * (3 - 2 * t); }

}  // namespace

// The steps are fixed, and end on the knots, so that the results vary smoothly with the profile.
Electron track(const Section& section, Electron electron, std::size_t steps_per_wavelength) {
  const std::size_t pieces = section.field.size() - 1;
  const double piece_length = section.length / section.wavelength / static_cast<double>(pieces);
  const double steps = std::ceil(piece_length * static_cast<double>(steps_per_wavelength));
  const double step = piece_length / steps;
  const double to_amplitude = section.wavelength / rest_energy;

  boost::numeric::odeint::runge_kutta4<State> stepper;
  const double first_gamma = 1 + electron.energy / rest_energy;
  State state{first_gamma, electron.phase};
  double least_safety = 1;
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
      least_safety = std::min(least_safety, safety(state, first_gamma));
      if (least_safety <= 0) return {.weight = 0};
    }
  }
  return {(state[0] - 1) * rest_energy, state[1], smooth_step(least_safety)};
}

}  // namespace ravine::linac
