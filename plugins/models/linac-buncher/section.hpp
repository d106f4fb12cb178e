// One electron's way along a travelling-wave section, on the axis and without space charge.
//
// With z in free-space wavelengths λ, the energy γ in rest energies, and the phase φ measured from
// the wave's crest (positive when the electron is late):
//
//   dγ/dz = A(z) cos φ,                 A = e E λ / m c²
//   dφ/dz = 2π (1/β - 1/βw(z)),         β = √(1 - 1/γ²), and βw is the wave's phase velocity / c
//
// Electrons swing about φ = -90°, where a late one gains more than an early one. One that gets half
// a period away from there has slipped out of its wave.
#pragma once

#include <ravine/point.hpp>
#include <span>

namespace ravine::linac {

inline constexpr double rest_energy = 0.51099895;  // MeV

struct Section {
  double length = 0;      ///< m
  double wavelength = 0;  ///< m
  /// Both at evenly spaced knots, and linear between them.
  std::span<const double> field;           ///< MV/m
  std::span<const double> phase_velocity;  ///< As a share of c.
};

struct Electron {
  double energy = 0;  ///< Kinetic, MeV.
  double phase = 0;   ///< Radians.
  /// 1 if it was captured and 0 if it was lost. It stands for a slice of the beam, so near the edge
  /// of capture it counts in part, and the beam's figures do not jump.
  double weight = 1;
};

Electron track(const Section& section, Electron electron, std::size_t steps_per_wavelength);

}  // namespace ravine::linac
