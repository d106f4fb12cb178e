name: method-of-centers
kind: method
family: constrained
interface: 1
summary: Huard's method, which moves to the centre of the feasible points that are better.
description: >
  Every centre is strictly feasible, and there is no weight to choose. It converges linearly.
  Each centre reports the barrier `weight` that the level amounts to, the `gap` that estimates the
  objective's error, and its `round_cost`. Finding: `multipliers`.
source: "P. Huard, in Nonlinear Programming, ed. J. Abadie (1967)."
handles: [bounds, inequalities]
options:
  power:
    type: number
    above: 0
    about: The power of the objective's slack in the product. By default 4 for each constraint.
  pipeline:
    type: pipeline
    default: bfgs
    removes: [inequalities, equalities, residuals, equations, square, criteria]
    about: Finds each centre.
  tolerance:
    type: number
    default: 1.0e-8
    above: 0
    about: The gap and the violation at which it ends, as shares of their functions' magnitudes.
  scale:
    type: boolean
    default: true
    about: Whether to measure the objective and each constraint in its own magnitude.
  iterations: {type: integer, min: 1, about: The most rounds. No limit by default.}
example: |
  problem:
    variables: {x: {start: 0}, y: {start: 0}}
    minimize: (x - 2)^2 + (y - 1)^2
    subject_to:
      parabola: x^2 <= y
      line: x + y <= 2
  pipeline: method-of-centers
