name: mixed-penalty
kind: transform
family: penalties
interface: 1
summary: A barrier for the inequalities and an exterior penalty for the equalities.
description: >
  Use it in place of `barrier` when there are equalities too.
  Each round reports its `weight`, the `violation`, the `gap` that estimates the objective's error,
  and its `round_cost`. Finding: `multipliers`.
source: "A. V. Fiacco and G. P. McCormick, Nonlinear Programming: Sequential Unconstrained Minimization Techniques (1968)."
handles: [bounds, constraints, integers]
options:
  function: {type: choice, choices: [log, inverse], default: log, about: The barrier's shape.}
  weight: {type: number, default: 0.01, above: 0, about: The barrier's weight in the first round.}
  shrink: {type: number, default: 0.1, above: 0, below: 1, about: What each round multiplies the weight by.}
  pipeline:
    type: pipeline
    default: bfgs
    removes: [inequalities, equalities, residuals, equations, square, criteria]
    about: Minimises each round's function.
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
    variables: {r: [1, 20], h: [1, 40]}
    minimize: 2*pi*r*(r + h)
    subject_to:
      holds: pi*r^2*h == 330
      grip: r <= 3.5
  pipeline: mixed-penalty
