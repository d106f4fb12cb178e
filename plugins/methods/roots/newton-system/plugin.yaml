name: newton-system
kind: method
family: roots
interface: 1
summary: Damped Newton's method for a system of equations of any size.
description: >
  Converges quadratically to a simple root. From a poor start it may end where the residuals are
  least but not zero; `multistart` round it then helps.
source: J. E. Dennis and R. B. Schnabel, Numerical Methods for Unconstrained Optimization and Nonlinear Equations (1983), chapter 6.
needs: [equations, gradients]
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
    variables: {x: {start: 1}, y: {start: 2}}
    equations:
      - x^2 + y^2 == 4
      - exp(x) + y == 1
  pipeline: newton-system
