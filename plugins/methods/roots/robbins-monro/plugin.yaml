name: robbins-monro
kind: method
family: roots
interface: 1
summary: Finds a root from noisy residuals, with steps that shrink like 1/k.
description: >
  Each equation must rise or fall steadily with the variable of the same number. The error shrinks
  like 1/√k. Publishes `mean_residuals` over the later half of the iterations.
source: H. Robbins and S. Monro, Annals of Mathematical Statistics 22 (1951); H. Kesten, the same, 29 (1958).
needs: [equations, square]
handles: [bounds]
rehearse: true
options:
  gain:
    type: number
    about: >
      a in the step a/k, negative for a residual that falls as x rises. If absent, one over each
      residual's slope, estimated at the start.
  exponent: {type: number, default: 1, above: 0.5, max: 1, about: The power of k in the step.}
  kesten:
    type: boolean
    about: >
      Shrink a variable's step only when its residual changes sign. If absent, it does so unless
      `gain` is given or the model is noisy.
  iterations: {type: integer, default: 2000, min: 1, about: The number of steps.}
  tolerance:
    type: number
    default: 1.0e-10
    min: 0
    about: Stop when the equations hold and the step, as a share of the size of x, is below this.
example: |
  problem:
    variables: {x: {start: 3}}
    equations: [x + 0.2*sin(x) == 1]
  pipeline: robbins-monro
