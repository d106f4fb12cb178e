name: golden-section
kind: method
family: one variable
interface: 1
summary: Narrows an interval by the golden ratio, with one new value a step.
description: >
  Needs no smoothness. N values leave 0.618^(N − 1) of the interval; `budget` sets N. Publishes
  the final `interval`.
source: J. Kiefer, Proceedings of the American Mathematical Society 4 (1953).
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
  pipeline: golden-section
