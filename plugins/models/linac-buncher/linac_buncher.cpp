// The bunching section of an electron linac. A pulse from the gun, spread evenly over a part of
// the wave's period, is tracked through it (section.hpp); the outputs describe what comes out.
#include <cmath>
#include <numbers>
#include <ravine/plugin.hpp>

#include "section.hpp"

namespace ravine::linac {
namespace {

using std::numbers::pi;

struct Buncher {
  double length;
  double wavelength;
  double injection_energy;
  double injection_width;  // Radians.
  double least_capture;
  std::size_t particles;
  std::size_t steps;

  std::vector<Electron> beam_at_exit(std::span<const double> x) const {
    const Section section{length, wavelength, x.first(x.size() / 2), x.last(x.size() / 2)};
    std::vector<Electron> beam(particles);
    for (std::size_t i = 0; i < particles; ++i) {
      const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(particles);
      beam[i] = track(section, {injection_energy, injection_width * (share - 0.5) - pi / 2}, steps);
    }
    return beam;
  }

  void operator()(const Call& call) const {
    const std::vector<Electron> beam = beam_at_exit(call.x);
    double captured = 0;
    for (const Electron& electron : beam) captured += electron.weight;
    const double capture = captured / static_cast<double>(particles);
    if (capture < least_capture) return call.fail("too few electrons are captured");

    const auto mean = [&](auto quantity) {
      double sum = 0;
      for (const Electron& electron : beam) sum += electron.weight * quantity(electron);
      return sum / captured;
    };
    const double energy = mean([](const Electron& e) { return e.energy; });
    const double phase = mean([](const Electron& e) { return e.phase; });
    const double energy_variance =
        mean([&](const Electron& e) { return std::pow(e.energy - energy, 2); });
    const double phase_variance =
        mean([&](const Electron& e) { return std::pow(e.phase - phase, 2); });
    call.objective = 0;
    call.outputs[0] = energy;
    call.outputs[1] = std::sqrt(energy_variance) / energy;
    call.outputs[2] = phase * 180 / pi;
    call.outputs[3] = std::sqrt(phase_variance) * 180 / pi;
    call.outputs[4] = capture;
  }
};

Model linac_buncher(const Setup& setup) {
  constexpr double speed_of_light = 299.792458;  // m · MHz
  const Buncher buncher{.length = setup.option("length").number(),
                        .wavelength = speed_of_light / setup.option("frequency").number(),
                        .injection_energy = setup.option("injection_energy").number(),
                        .injection_width = setup.option("injection_width").number() * pi / 180,
                        .least_capture = setup.option("least_capture").number(),
                        .particles = setup.option("particles").count(),
                        .steps = setup.option("steps").count()};
  const std::size_t knots = setup.option("knots").count();
  Shape shape;
  shape.add_vector({.name = "field", .lower = 0.5, .upper = 12}, knots);
  shape.add_vector({.name = "phase_velocity", .lower = 0.3, .upper = 1}, knots);
  shape.outputs = {"energy", "energy_spread", "phase", "phase_spread", "capture"};
  shape.flags = RAVINE_NO_GOAL | RAVINE_CONCURRENT;
  shape.precision = 1e-13;
  return Model::pointwise(std::move(shape), buncher);
}

}  // namespace
}  // namespace ravine::linac

RAVINE_MODEL("linac-buncher", ravine::linac::linac_buncher)
