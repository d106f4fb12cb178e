name: quadratic-interpolation
kind: method
family: one variable
interface: 1
summary: Powell's search, which moves to the vertex of a parabola through the three best points.
description: >
  Exact on a parabola, and fast near any smooth minimum. Needs no derivatives. Publishes the final
  `interval`.
source: M. J. D. Powell, The Computer Journal 7 (1964).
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
  pipeline: quadratic-interpolation
