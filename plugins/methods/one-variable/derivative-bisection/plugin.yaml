name: derivative-bisection
kind: method
family: one variable
interface: 1
summary: Halves an interval by the sign of the slope at its middle.
description: >
  N slopes leave 2^(−N) of the interval. Publishes the final `interval`, and in `spent_on` whether
  it used slopes or values.
source: G. V. Reklaitis, A. Ravindran and K. M. Ragsdell, Engineering Optimization (1983).
needs: [one-variable, gradients]
handles: [bounds]
options:
  slope_cost:
    type: number
    default: 1
    above: 0
    about: How many values a slope costs. Above 1.44, golden section gains more and is used.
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
  pipeline: derivative-bisection
