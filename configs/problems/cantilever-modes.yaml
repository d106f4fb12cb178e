# Roots: the natural frequencies of a beam that is clamped at one end and free at the other.
#
# Each root z of cos z cosh z = -1 is a mode, with angular frequency z² √(EI/(ρAL⁴)). Divided by
# cosh z, the residual has the same size at every mode.
problem:
  name: cantilever-modes
  variables:
    z: [0, 15]
  equations:
    - cos(z) == -1/cosh(z)

pipeline: root-scan
