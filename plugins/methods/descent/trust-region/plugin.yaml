name: trust-region
kind: method
family: descent
interface: 1
summary: Newton's method in a trust region. It follows negative curvature, and so leaves saddles.
description: >
  The method of choice for a smooth objective with an exact Hessian and up to a few hundred
  variables, or any number if the Hessian is sparse.
  Each iteration reports the length of its `step`, the `ratio` of the true gain to the
  predicted one, and the next `radius`. Lengths are relative to the sizes of the variables.
source: >
  J. J. Moré and D. C. Sorensen, Computing a trust region step, SIAM Journal on Scientific and
  Statistical Computing 4 (1983).
needs: [gradients, hessians]
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1e-14
    min: 0
    below: 1
    about: Stop when the model predicts a gain of less than this share of the objective.
  radius:
    type: number
    default: 0.8
    above: 0
    about: The first radius, relative to the sizes of the variables.
  iterations: {type: integer, min: 1, about: The most iterations. By default there is no limit.}
example: |
  problem:
    variables: {x: {start: 0}, y: {start: 0}}  # a saddle
    minimize: x^2 - y^2 + y^4
  pipeline: trust-region
