name: conjugate-gradient
kind: method
family: descent
interface: 1
summary: Conjugate gradients, for many variables in little memory.
description: >
  It keeps a few vectors and no matrix, and needs a fairly exact line search. It reports `step`,
  `gradient_norm` and `beta`, which is 0 at a restart.
source: R. Fletcher and C. M. Reeves, The Computer Journal 7 (1964).
needs: [gradients]
handles: [bounds]
options:
  formula:
    type: choice
    choices: [fletcher-reeves, polak-ribiere]
    default: fletcher-reeves
    about: The formula for β. Polak and Ribière's is often the faster.
  restart:
    type: integer
    min: 1
    about: Restart from the gradient after this many steps. If absent, n + 1.
  line_search:
    type: pipeline
    line: true
    default: {wolfe: {curvature: 0.1}}
    about: The search along each direction.
  scaled:
    type: boolean
    default: true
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
    model: rosenbrock
  pipeline: conjugate-gradient
