name: newton
kind: method
family: descent
interface: 1
summary: Newton's method, made safe by a line search and a positive definite Hessian.
description: >
  Converges quadratically, whatever the scaling. Best where the model has exact Hessians, as
  formulas do. It reports `step`, `gradient_norm`, and whether the Hessian was `modified`.
source: J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition (2006), section 3.4.
needs: [gradients, hessians]
handles: [bounds]
rehearse: true
options:
  variant:
    type: choice
    choices: [modified, pure]
    default: modified
    about: The pure method takes whole Newton steps, uphill too, and uses no line search.
  line_search:
    type: pipeline
    line: true
    default: wolfe
    about: The search along each direction.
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
  pipeline: newton
