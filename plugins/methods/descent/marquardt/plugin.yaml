name: marquardt
kind: method
family: descent
interface: 1
summary: Passes from steepest descent to Newton's method by damping the Hessian.
description: >
  For any smooth objective; for residuals, `levenberg-marquardt` needs no Hessian. It reports the
  `lambda` of each step that it takes, and `gradient_norm`.
source: D. W. Marquardt, Journal of the Society for Industrial and Applied Mathematics 11 (1963).
needs: [gradients, hessians]
handles: [bounds]
rehearse: true
options:
  damping:
    type: number
    default: 1.0e+4
    above: 0
    about: The first λ.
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
  pipeline: marquardt
