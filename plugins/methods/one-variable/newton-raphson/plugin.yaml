name: newton-raphson
kind: method
family: one variable
interface: 1
summary: Newton's method on the slope, kept inside an interval round the minimum.
description: >
  Converges quadratically with exact second derivatives, and uses the secant of the slopes without
  them. Publishes the final `interval`. To solve an equation, see `newton-system`.
source: W. H. Press and others, Numerical Recipes, section 9.4.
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
    minimize: exp(x) - 2*x
  pipeline: newton-raphson
