name: l-bfgs-b
kind: method
family: descent
interface: 1
summary: Limited-memory BFGS with bounds, for smooth problems of any size.
description: >
  Work and storage are proportional to the number of variables. Each iteration reports its `step`,
  as a multiple of the quasi-Newton step, and how many variables it holds `at_bounds`.
source: >
  R. H. Byrd, P. Lu, J. Nocedal and C. Zhu, A limited memory algorithm for bound constrained
  optimization, SIAM Journal on Scientific Computing 16 (1995).
needs: [gradients]
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1e-13
    min: 0
    below: 1
    about: Stop when three steps in a row gain less than this share of the objective.
  memory: {type: integer, default: 10, min: 1, max: 200, about: How many steps the model recalls.}
  step:
    type: number
    default: 0.5
    above: 0
    about: The first trial step, relative to the typical magnitudes of the variables.
  iterations: {type: integer, min: 1, about: The most iterations. By default there is no limit.}
example: |
  problem:
    model: {rosenbrock: {size: 50}}
  pipeline: l-bfgs-b
