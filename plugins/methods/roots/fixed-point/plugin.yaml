name: fixed-point
kind: method
family: roots
interface: 1
summary: Simple iteration x ← φ(x), of any size, with relaxation.
description: >
  Write one equation for each variable, in their order, with that variable alone on the left.
  Publishes the last ratio of residuals as `contraction`, and whether it `diverged`.
source: J. M. Ortega and W. C. Rheinboldt, Iterative Solution of Nonlinear Equations in Several Variables (1970).
needs: [equations, square]
handles: [bounds]
rehearse: true
options:
  relaxation:
    type: number
    default: 1
    about: >
      ω, the share of the way to φ(x) that each step goes. Less than 1 calms an oscillation; a
      negative value suits a φ whose slope is above 1.
  tolerance:
    type: number
    default: 1.0e-10
    min: 0
    about: Stop when the equations hold and the step, as a share of the size of x, is below this.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables: {x: {start: 1}}
    equations: [x == cos(x)]
  pipeline: fixed-point
