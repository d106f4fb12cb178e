name: dfp
kind: method
family: descent
interface: 1
summary: The first quasi-Newton method, by Davidon, Fletcher and Powell.
description: >
  With exact searches it takes the same steps as `bfgs`, which forgives rough ones better. It
  reports `step`, `gradient_norm`, and the `updates` since its last restart.
source: R. Fletcher and M. J. D. Powell, The Computer Journal 6 (1963).
needs: [gradients]
handles: [bounds]
rehearse: true
options:
  line_search:
    type: pipeline
    line: true
    default: {wolfe: {curvature: 0.1}}
    about: The search along each direction.
  scaled:
    type: boolean
    default: true
    about: Size the matrix to the variables and to the curvature met. If false, it begins as I.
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
    model: rosenbrock
  pipeline: dfp
