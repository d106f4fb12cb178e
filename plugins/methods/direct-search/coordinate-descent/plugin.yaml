name: coordinate-descent
kind: method
family: direct search
interface: 1
summary: Minimises along each axis in turn.
description: >
  Quick where the variables hardly interact, and slow in a valley that runs aslant; it can stop on a
  kink. It reports the `step` of each cycle.
source: S. J. Wright, Coordinate descent algorithms, Mathematical Programming 151 (2015).
handles: [bounds]
options:
  line_search:
    type: pipeline
    line: true
    default: {brent: {tolerance: 1.0e-6}}
    about: The search along each direction.
  step:
    type: number
    above: 0
    about: The first trial along each axis. If absent, a quarter of each variable's magnitude.
  tolerance:
    type: number
    default: 1.0e-9
    min: 0
    about: Stop when a cycle moves no variable by more than this share of its magnitude.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables:
      x: {size: 5, lower: -8, upper: 15}
    minimize: sum(i = 1..5, 10*(x[i] - 4)^2)
  pipeline: coordinate-descent
