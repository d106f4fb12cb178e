name: gradient-descent
kind: method
family: descent
interface: 1
summary: Steps down the gradient, with no line search.
description: >
  The simplest descent, and slow unless the variables are scaled alike. It reports `step` and
  `gradient_norm`.
source: B. T. Polyak, Introduction to Optimization (1987), chapter 1.
needs: [gradients]
handles: [bounds]
rehearse: true
options:
  rule:
    type: choice
    choices: [normalized, fixed]
    default: normalized
    about: Move by `step` along the unit gradient and adapt it, or by `step` times the gradient.
  step:
    type: number
    above: 0
    about: >
      The fixed rule's factor, which must be given; or the first length, if absent a quarter of the
      largest variable's magnitude.
  shrinkage:
    type: number
    default: 0.5
    above: 0
    below: 1
    about: The factor on a normalized step that failed.
  growth:
    type: number
    default: 1.2
    min: 1
    about: The factor on a normalized step that helped. With 1 it only ever shrinks.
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
  pipeline: gradient-descent
