name: bisection
kind: method
family: roots
interface: 1
summary: Finds a root by halving an interval over which the residual changes sign.
description: >
  Slow and sure. It looks for a change of sign if the range shows none, and passes over poles and
  jumps. Publishes the final `interval`.
source: B. Bolzano, Rein analytischer Beweis (1817).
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
  pipeline: bisection
