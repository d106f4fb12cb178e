name: grid-scan
kind: method
family: global
interface: 1
summary: Evaluates every node of an even grid, and keeps the best few.
description: >
  For up to three or four variables, or a few integers: the cost is `points` to the power n. It
  publishes the number of `nodes`.
handles: [bounds, constraints, integers]
options:
  points:
    type: integer
    min: 2
    about: Nodes along each variable. If absent, enough for about 2000 in all, and at least 3.
  keep: {type: integer, default: 5, min: 1, about: How many points to leave to the next stage.}
  separation:
    type: number
    default: 0.1
    min: 0
    below: 1
    about: Any two points that are kept differ by more than this share of some variable's range.
  radius:
    type: number
    default: 4
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 2, lower: -5, upper: 5}
    minimize: (x[1]^2 + x[2] - 11)^2 + (x[1] + x[2]^2 - 7)^2
  pipeline:
    - grid-scan: {points: 20}
    - bfgs
