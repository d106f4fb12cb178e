name: random-bracket
kind: method
family: roots
interface: 1
summary: Finds a root by cutting a change of sign at random points.
description: >
  Somewhat slower than bisection. Where an interval holds several roots, other seeds find other
  ones. Publishes the final `interval`.
needs: [one-variable, equations, square]
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1.0e-12
    min: 0
    below: 1
    about: >
      The final length of the interval, as a share of its first length or of the size of x,
      whichever is less. It goes further if the equation does not yet hold.
example: |
  problem:
    variables: {x: [2, 3]}
    equations: [x^3 - 2*x == 5]
  pipeline: random-bracket
