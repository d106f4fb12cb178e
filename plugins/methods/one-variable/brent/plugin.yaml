name: brent
kind: method
family: one variable
interface: 1
summary: Parabolic interpolation guarded by golden section; the first choice for one variable.
description: >
  Converges faster than linearly on a smooth function, and not much slower than golden section on
  any other. Needs no derivatives. Publishes the final `interval`.
source: R. P. Brent, Algorithms for Minimization without Derivatives (1973), chapter 5.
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
  pipeline: brent
