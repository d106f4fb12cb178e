name: ipopt
kind: method
family: adapters
interface: 1
summary: The interior-point solver Ipopt, for smooth problems with constraints.
description: |
  A primal-dual barrier method with a filter line search. It uses the patterns of sparse
  derivatives, and so solves problems with many thousands of variables. On small ones it is a second
  opinion beside `sqp`, and often copes with a start that is far from feasible. The plugin is built
  only where Ipopt is installed.
source: A. Wächter and L. T. Biegler, Mathematical Programming 106 (2006).
handles: [bounds, constraints]
rehearse: true
options:
  tolerance:
    type: number
    default: 1e-9
    above: 0
    below: 1
    about: Stop when the scaled error in the optimality conditions is below this.
  iterations:
    type: integer
    min: 1
    max: 2000000000
    about: Stop after this many iterations. If absent, there is no limit.
  hessian:
    type: choice
    choices: [exact, limited-memory]
    about: >-
      Where curvature comes from. If absent, `exact` for a sparse problem with exact gradients, or
      for a model with second derivatives and at most 1000 variables, and otherwise `limited-memory`.
  barrier:
    type: choice
    choices: [monotone, adaptive]
    about: >-
      How the barrier parameter is lowered. If absent, `monotone` for a sparse problem or a warm
      start, and otherwise `adaptive`.
  start:
    type: choice
    choices: [cold, warm]
    about: >-
      A warm start is taken to lie near a minimum, so the search stays close to it and the barrier
      begins low. If absent, `warm` for a feasible point that an earlier stage has left.
example: |
  problem:
    variables:
      r: {lower: 1, upper: 20, start: 5}
      h: [1, 40]
    minimize: 2*pi*r*(r + h)
    subject_to: {holds: pi*r^2*h >= 330}
  pipeline: ipopt
