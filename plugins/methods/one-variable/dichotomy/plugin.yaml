name: dichotomy
kind: method
family: one variable
interface: 1
summary: Halves an interval by comparing two close points at its middle.
description: >
  N values leave about 2^(−N/2) of the interval; `budget` sets N. Close points are easily misled
  by noise. Publishes the final `interval`.
source: D. J. Wilde, Optimum Seeking Methods (1964).
needs: [one-variable]
handles: [bounds]
options:
  separation:
    type: number
    above: 0
    about: >
      ε, the distance between two close points, in the units of x. If absent, a ten-thousandth of
      the current interval, or more where rounding would hide their difference.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    below: 1
    about: >
      The final length of the interval, as a share of its first length or of the size of x,
      whichever is less. The search also ends where rounding hides the way down, unless this is 0.
example: |
  problem:
    variables: {x: [-3, 5]}
    minimize: 4*x^2 + 5*x + 1
  pipeline: dichotomy
