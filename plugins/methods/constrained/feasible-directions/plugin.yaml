name: feasible-directions
kind: method
family: constrained
interface: 1
summary: Zoutendijk's method, which descends while it steers away from the constraints.
description: >
  Every iterate is feasible. It converges linearly. Reports the `step`, and the value `z` of the
  direction problem, which rises to 0. Finding: `multipliers`.
source: "G. Zoutendijk, Methods of Feasible Directions (1960)."
handles: [bounds, inequalities]
options:
  push_off: {type: number, default: 1, above: 0, about: "How steeply a direction must leave a constraint, against how steeply it descends."}
  tolerance:
    type: number
    default: 1.0e-7
    above: 0
    about: The projected gradient at which it ends, as a share of the objective's magnitude.
  iterations: {type: integer, min: 1, about: The most iterations. No limit by default.}
example: |
  problem:
    variables: {x: {start: 0}, y: {start: 0}}
    minimize: (x - 2)^2 + (y - 1)^2
    subject_to:
      parabola: x^2 <= y
      line: x + y <= 2
  pipeline: feasible-directions
