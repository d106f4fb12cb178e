name: regular-simplex
kind: method
family: direct search
interface: 1
summary: A rigid simplex that rolls downhill; slow, but steady under noise and drift.
description: >
  For tuning a process that is measured with noise, or whose optimum drifts: give it a `least_size`,
  and it follows the optimum until its budget ends. Otherwise `nelder-mead` is much faster. It
  reports its `size`, as a share of the first, and the `age` of its best vertex.
source: W. Spendley, G. R. Hext and F. R. Himsworth, Technometrics 4 (1962).
handles: [bounds]
rehearse: true
options:
  step:
    type: number
    above: 0
    about: The first simplex's edge. If absent, a quarter of each variable's magnitude.
  orientation:
    type: choice
    choices: [vertex, centre]
    default: vertex
    about: Whether the start is a vertex of the first simplex, or its centre.
  shrinkage:
    type: number
    default: 0.5
    above: 0
    below: 1
    about: The factor by which the simplex shrinks.
  least_size:
    type: number
    default: 0
    min: 0
    max: 1
    about: >
      It never shrinks below this share of its first size. Above 0, give it `iterations` or a
      budget.
  remeasure:
    type: boolean
    about: >
      Evaluate a vertex again after each n + 1 steps that it stays. If absent, only on a noisy
      problem.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: Stop when the edge is this share of each variable's magnitude.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables:
      x: {size: 5, lower: -8, upper: 15}
    minimize: sum(i = 1..5, 10*(x[i] - 4)^2)
  pipeline: regular-simplex
