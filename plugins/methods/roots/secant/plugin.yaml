name: secant
kind: method
family: roots
interface: 1
summary: Finds a root from a start, along the line through the last two points.
description: Needs neither derivatives nor a change of sign, but finds only a root that is downhill.
source: J. E. Dennis and R. B. Schnabel, Numerical Methods for Unconstrained Optimization and Nonlinear Equations (1983), chapter 2.
needs: [one-variable, equations, square]
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1.0e-10
    min: 0
    about: Stop when the equations hold and the step, as a share of the size of x, is below this.
  iterations: {type: integer, min: 1, about: "The most iterations. If absent, there is no limit."}
example: |
  problem:
    variables: {x: {start: 2}}
    equations: [x^3 - 2*x == 5]
  pipeline: secant
