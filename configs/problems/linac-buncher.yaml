# The first half metre of an S-band electron linac, which squeezes long pulses into short bunches.
#
# Electrons leave the gun at half the speed of light, over half a period of the wave. A wave that
# travels at about their speed gathers them, and then carries them along as it speeds up. If it is
# too strong or too fast they slip out of it, and the model has no value: so it is in most of the box.
problem:
  name: linac-buncher
  model: linac-buncher
  minimize: phase_spread            # degrees, r.m.s.
  subject_to:
    output: 2.45 <= energy <= 2.55  # MeV
    current: capture >= 0.95

pipeline:
  - random-search: {samples: 300}
  - sqp
