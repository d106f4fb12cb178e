name: bfgs
kind: method
family: descent
interface: 1
summary: The quasi-Newton method of choice for a smooth objective of up to some hundred variables.
description: >
  Learns the inverse Hessian from the gradients on its way. It keeps an n by n matrix: for many
  variables use `l-bfgs-b`. It reports `step`, `gradient_norm`, and the `updates` since its last
  restart.
source: J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition (2006), section 6.1.
needs: [gradients]
handles: [bounds]
rehearse: true
options:
  line_search: {type: pipeline, line: true, default: wolfe, about: The search along each direction.}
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
    model: {rosenbrock: {size: 4}}
  pipeline: bfgs
