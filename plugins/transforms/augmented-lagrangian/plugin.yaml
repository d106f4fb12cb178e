name: augmented-lagrangian
kind: transform
family: penalties
interface: 1
summary: A penalty with multiplier estimates, which meets the constraints at a finite weight.
description: >
  The first choice for giving constraints to a method that handles none: its rounds stay better
  conditioned than those of the other penalties.
  Each round reports its `weight`, the `violation`, the `gap` that estimates the objective's error,
  and its `round_cost`. Finding: `multipliers`.
source: "M. R. Hestenes, Journal of Optimization Theory and Applications 4 (1969); M. J. D. Powell, in Optimization, ed. R. Fletcher (1969)."
handles: [bounds, constraints, integers]
options:
  weight: {type: number, default: 10, above: 0, about: The penalty's weight in the first round.}
  growth: {type: number, default: 10, above: 1, about: What a round that gains too little multiplies the weight by.}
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
  pipeline: augmented-lagrangian
