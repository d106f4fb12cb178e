name: cubic-interpolation
kind: method
family: one variable
interface: 1
summary: Moves to the minimum of the cubic that has the values and slopes of two points.
description: >
  Exact on a cubic, and quadratically convergent near a smooth minimum. Publishes the final
  `interval`.
source: W. C. Davidon, Variable Metric Method for Minimization, Argonne report ANL-5990 (1959).
needs: [one-variable, gradients]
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
    minimize: x^3/3 - 2*x + exp(-x)
  pipeline: cubic-interpolation
