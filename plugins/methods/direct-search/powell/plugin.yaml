name: powell
kind: method
family: direct search
interface: 1
summary: Conjugate directions from line searches alone, for a smooth objective with no gradient.
description: >
  It minimises a quadratic in n cycles. It reports each cycle's `step`, and the `volume` that its
  unit directions span: 1 when they are at right angles, 0 when they have lost rank.
source: M. J. D. Powell, The Computer Journal 7 (1964).
handles: [bounds]
rehearse: true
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
    model: rosenbrock
  pipeline: powell
