name: fibonacci
kind: method
family: one variable
interface: 1
summary: The shortest final interval that a given number of values can guarantee.
description: >
  N values leave 1/F(N) of the interval: 1/89 for 10, and 1/10946 for 20. Publishes the final
  `interval`.
source: J. Kiefer, Proceedings of the American Mathematical Society 4 (1953).
needs: [one-variable]
handles: [bounds]
options:
  points:
    type: integer
    min: 2
    max: 1000
    about: N. If absent, as many as the tolerance needs or the budget allows.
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
  pipeline: {fibonacci: {points: 40}}
