name: sqp
kind: method
family: constrained
interface: 1
summary: Sequential quadratic programming, for smooth problems with constraints.
description: >
  The method of choice for up to a few hundred variables. The start need not be feasible, and the
  constraints may be dependent. Each iteration reports the `violation`, the largest relative change
  of a variable (`step`), the share of the full step that it took (`length`) and the next
  `move_limit`. Finding: `multipliers`, by the constraints' names.
source: >
  M. J. D. Powell, A fast algorithm for nonlinearly constrained optimization calculations, Lecture
  Notes in Mathematics 630 (1978). J. Nocedal and S. J. Wright, Numerical Optimization, chapter 18.
needs: [gradients]
handles: [bounds, constraints]
options:
  tolerance:
    type: number
    default: 1e-12
    min: 0
    below: 1
    about: Stop at a feasible point when the predicted gain is less than this share of the objective.
  hessian:
    type: choice
    choices: [auto, exact, bfgs]
    default: auto
    about: >
      Ask the problem for its Hessian, or learn it by damped BFGS updates. `auto` asks unless the
      Hessian would come from differences.
  step:
    type: number
    default: 1.5
    above: 0
    about: The first move limit, relative to the sizes of the variables.
  iterations: {type: integer, min: 1, about: The most iterations. By default there is no limit.}
example: |
  problem:
    variables: {r: [1, 20], h: [1, 40]}
    minimize: 2*pi*r*(r + h)
    subject_to:
      - pi*r^2*h >= 330
  pipeline: sqp
