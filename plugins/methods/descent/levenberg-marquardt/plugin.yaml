name: levenberg-marquardt
kind: method
family: descent
interface: 1
summary: Damped Gauss-Newton steps, for fits, sums of squares and systems of equations.
description: >
  There may be more residuals than variables, as many, or fewer, and the Jacobian may be singular.
  Each iteration reports the length of its `step`, the `ratio` of the true gain to the predicted
  one, and the next `radius`. Lengths are relative to the sizes of the variables.
source: >
  J. J. Moré, The Levenberg-Marquardt algorithm: implementation and theory, Lecture Notes in
  Mathematics 630 (1978).
needs: [residuals, gradients]
handles: [bounds]
options:
  tolerance:
    type: number
    default: 1e-13
    min: 0
    below: 1
    about: Stop when the model predicts a gain of less than this share of the sum of squares.
  radius:
    type: number
    default: 1
    above: 0
    about: The first radius, relative to the sizes of the variables.
  iterations: {type: integer, min: 1, about: The most iterations. By default there is no limit.}
example: |
  problem:
    variables: {x: {start: -1.2}, y: {start: 1}}
    residuals:
      - 10*(y - x^2)
      - 1 - x
  pipeline: levenberg-marquardt
