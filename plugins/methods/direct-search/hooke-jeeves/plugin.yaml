name: hooke-jeeves
kind: method
family: direct search
interface: 1
summary: Pattern search, by steps along the axes and leaps the way that they led.
description: >
  Needs only to compare values, and little memory. It reports its longest exploring `step` and the
  length of the `pattern` move to come.
source: R. Hooke and T. A. Jeeves, Journal of the ACM 8 (1961).
handles: [bounds]
rehearse: true
options:
  step:
    type: number
    above: 0
    about: The first step along every axis. If absent, a quarter of each variable's magnitude.
  steps:
    type: numbers
    above: 0
    about: A first step for each variable, in place of `step`.
  shrinkage:
    type: number
    default: 0.5
    above: 0
    below: 1
    about: The factor by which the steps shrink.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: Stop when steps of this share of each variable's magnitude fail.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables:
      x: {size: 5, lower: -8, upper: 15}
    minimize: sum(i = 1..5, 10*(x[i] - 4)^2)
  pipeline: hooke-jeeves
