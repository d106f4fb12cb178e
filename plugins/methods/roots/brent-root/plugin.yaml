name: brent-root
kind: method
family: roots
interface: 1
summary: Interpolation guarded by bisection; the first choice for one equation.
description: >
  Converges faster than linearly to a simple root, and surely to any other. It looks for a change
  of sign if the range shows none, and passes over poles and jumps. Publishes the final `interval`.
source: R. P. Brent, Algorithms for Minimization without Derivatives (1973), chapter 4.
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
  pipeline: brent-root
