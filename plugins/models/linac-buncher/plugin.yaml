name: linac-buncher
kind: model
family: engineering
interface: 1
summary: Electrons' phase and energy along the travelling-wave buncher of a linear accelerator.
description: >
  Its variables are `field` (MV/m) and `phase_velocity` (a share of c) at evenly spaced knots. Its
  outputs describe the captured electrons at the exit: their mean kinetic `energy` (MeV), relative
  r.m.s. `energy_spread`, mean `phase` from the crest and r.m.s. `phase_spread` (degrees), and the
  share of the beam that they are, `capture`. It leaves out radial motion, space charge and beam
  loading.
source: T. P. Wangler, RF Linear Accelerators (2008).
options:
  length: {type: number, default: 0.5, above: 0, max: 100, about: "The section's length, in m."}
  frequency: {type: number, default: 2856, above: 0, max: 100000, about: "The wave's frequency, in MHz."}
  injection_energy: {type: number, default: 0.08, above: 0, about: "The kinetic energy from the gun, in MeV."}
  injection_width: {type: number, default: 180, above: 0, max: 360, about: "The length of the pulse from the gun, in degrees; 360 is a steady beam."}
  knots: {type: integer, default: 4, min: 2, max: 1000, about: The number of points that define each profile.}
  least_capture: {type: number, default: 0.8, above: 0, max: 1, about: A point fails if a smaller share of the beam is captured.}
  particles: {type: integer, default: 16, min: 2, max: 100000, about: The number of electrons that stand for the beam.}
  steps: {type: integer, default: 16, min: 1, max: 10000, about: Runge–Kutta steps in each wavelength.}
example: |
  problem:
    model: linac-buncher
    minimize: phase_spread
    subject_to:
      output: 2.45 <= energy <= 2.55
      current: capture >= 0.95
  pipeline: [random-search: {samples: 300}, sqp]
