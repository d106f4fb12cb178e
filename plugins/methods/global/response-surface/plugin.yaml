name: response-surface
kind: method
family: global
interface: 1
summary: Fits a quadratic to points all over the box, and searches locally from its lowest point.
description: >
  For a bowl that is covered in ripples, each of which traps a local method. The number of points
  doubles until the quadratic's lowest point settles; then the window is halved about it. With over
  30 variables the quadratic has no products of two variables.
source: G. E. P. Box and K. B. Wilson, Journal of the Royal Statistical Society B 13 (1951).
handles: [bounds]
options:
  pipeline: {type: pipeline, default: bfgs, about: The local search.}
  patience:
    type: integer
    default: 3
    min: 1
    max: 30
    about: Stop after this many fits in a row that lead to no better point than the earlier ones.
  radius:
    type: number
    default: 2
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 6, lower: -3, upper: 9}
    minimize: sum(i = 1..6, (x[i] - 1)^2 + 4*sin(3*(x[i] - 1))^2)
  pipeline: response-surface
