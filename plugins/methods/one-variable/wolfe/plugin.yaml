name: wolfe
kind: method
family: one variable
interface: 1
summary: A step that meets the strong Wolfe conditions, usually at the first trial.
description: >
  The line search for quasi-Newton methods: it asks only for a sufficient decrease and a flatter
  slope, not for the minimum. Used alone, it repeats such steps until it has the minimum.
  It reports each trial's `step` and `slope`.
source: J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition (2006), section 3.5.
needs: [one-variable, gradients]
handles: [bounds]
options:
  decrease:
    type: number
    default: 1.0e-4
    above: 0
    below: 1
    about: The share of the decrease that the first slope promises which a step must achieve.
  curvature:
    type: number
    above: 0
    below: 1
    about: >
      The share of the first slope that may remain; a small one makes the search nearly exact.
      If absent, 0.9 along a descent direction and 0.1 elsewhere.
  tolerance:
    type: number
    default: 1.0e-10
    above: 0
    about: Used alone, it stops at a step below this share of the variable's magnitude.
example: |
  problem:
    variables:
      x: [-3, 5]
    minimize: 4*x^2 + 5*x + 1
  pipeline: wolfe
