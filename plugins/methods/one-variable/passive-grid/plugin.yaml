name: passive-grid
kind: method
family: one variable
interface: 1
summary: Evaluates a whole grid as one batch, and keeps the cells round its lowest point.
description: >
  Takes more values than a sequential search but fewer rounds, which pays when many workers run a
  slow model. Publishes the final `interval`.
source: D. J. Wilde, Optimum Seeking Methods (1964).
needs: [one-variable]
handles: [bounds]
options:
  points:
    type: integer
    min: 2
    max: 10000000
    about: N, the points of a grid. If absent, 15.
  rounds:
    type: integer
    min: 1
    about: >
      The most grids, each over what the last one left. If absent, one when `points` is given, and
      otherwise as many as the tolerance needs.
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
  pipeline: passive-grid
