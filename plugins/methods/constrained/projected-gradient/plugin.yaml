name: projected-gradient
kind: method
family: constrained
interface: 1
summary: Rosen's method, which descends along the active constraints.
description: >
  Every iterate is feasible. It suits linear constraints best, and is as slow as steepest descent
  in a narrow valley. Reports the `step`, the `projected_gradient` and how many constraints are
  `active`. Finding: `multipliers`.
source: "J. B. Rosen, Journal of the Society for Industrial and Applied Mathematics 8 (1960) and 9 (1961)."
handles: [bounds, constraints]
options:
  tolerance:
    type: number
    default: 1.0e-7
    above: 0
    about: The projected gradient at which it ends, as a share of the objective's magnitude.
  iterations: {type: integer, min: 1, about: The most iterations. No limit by default.}
example: |
  problem:
    variables: {r: [1, 20], h: [1, 40]}
    minimize: 2*pi*r*(r + h)
    subject_to:
      holds: pi*r^2*h == 330
      grip: r <= 3.5
  pipeline: projected-gradient
