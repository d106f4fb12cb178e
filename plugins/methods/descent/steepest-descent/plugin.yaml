name: steepest-descent
kind: method
family: descent
interface: 1
summary: Cauchy's method, a line search down the gradient.
description: >
  Gains quickly far from a minimum, and zigzags near it. It reports `step` and `gradient_norm`.
source: A. Cauchy, Comptes rendus de l'Académie des sciences 25 (1847).
needs: [gradients]
handles: [bounds]
options:
  line_search:
    type: pipeline
    line: true
    default: {wolfe: {curvature: 0.1}}
    about: The search along each direction.
  scaled:
    type: boolean
    default: false
    about: Measure each variable in units of its own magnitude.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: >
      Stop when no free variable's slope times its magnitude exceeds this, or this share of the
      largest such product at the start if that is below 1.
  step_tolerance:
    type: number
    default: 1.0e-12
    min: 0
    about: Stop when no variable moves by more than this share of its magnitude.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables:
      x: {size: 2, start: 10}
    minimize: 8*x[1]^2 + 4*x[1]*x[2] + 5*x[2]^2
  pipeline: steepest-descent
