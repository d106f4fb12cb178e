name: random-search
kind: method
family: global
interface: 1
summary: Samples the whole box and keeps the best few points, as starts for a local method.
description: >
  The points that it was given compete with those that it draws. Feasible points rank first, and
  the others by their violation. It publishes the number of `samples`.
source: S. H. Brooks, Operations Research 6 (1958).
handles: [bounds, constraints, integers]
rehearse: true
options:
  samples:
    type: integer
    min: 1
    about: How many points to draw. If absent, 100 for each variable, and at most 2000.
  sampling:
    type: choice
    choices: [uniform, latin-hypercube, sobol]
    default: sobol
    about: Independent points, one point in each slice of each variable, or Sobol's even sequence.
  keep: {type: integer, default: 5, min: 1, about: How many points to leave to the next stage.}
  separation:
    type: number
    default: 0.1
    min: 0
    below: 1
    about: Any two points that are kept differ by more than this share of some variable's range.
  best_share:
    type: number
    above: 0
    below: 1
    about: >
      Brooks's rule, in place of `samples`: draw as many points as uniform sampling needs to land
      in this best share of the box.
  probability:
    type: number
    above: 0
    below: 1
    about: How surely Brooks's rule must land there. If absent, 0.95.
  radius:
    type: number
    default: 4
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 2, lower: -5, upper: 5}
    minimize: (x[1]^2 + x[2] - 11)^2 + (x[1] + x[2]^2 - 7)^2
  pipeline:
    - random-search: {samples: 200, keep: 3}
    - nelder-mead
