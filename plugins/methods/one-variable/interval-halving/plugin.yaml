name: interval-halving
kind: method
family: one variable
interface: 1
summary: Halves an interval by comparing its middle with its two quarter points.
description: >
  N values leave 2^(−(N − 1)/2) of the interval; `budget` sets N. Publishes the final `interval`.
source: G. V. Reklaitis, A. Ravindran and K. M. Ragsdell, Engineering Optimization (1983).
needs: [one-variable]
handles: [bounds]
options:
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
  pipeline: interval-halving
