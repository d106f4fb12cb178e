name: piyavskii
kind: method
family: lipschitz
interface: 1
summary: The global minimum in a range, with a proven bound if the slope's limit is known.
description: >
  Publishes `lower_bound` (`upper_bound` when maximising), the `gap` to it, the `lipschitz`
  constant that it used, whether the bound is `proven`, and whether a slope `contradicted` the
  given constant. Each further digit of the gap takes about three times the evaluations.
source: S. A. Piyavskii, USSR Computational Mathematics and Mathematical Physics 12 (1972); B. O. Shubert, SIAM Journal on Numerical Analysis 9 (1972).
needs: [one-variable, box]
handles: [bounds]
options:
  lipschitz: {type: number, above: 0, about: "L, a bound on the size of the slope. If absent, it is estimated."}
  tolerance:
    type: number
    above: 0
    about: >
      The gap at which to stop, in the objective's units. If absent, a ten-thousandth of L times
      the length of the range.
  reliability: {type: number, default: 2, above: 1, about: An estimate of L is this many times the steepest slope seen.}
  refine: {type: boolean, default: true, about: Whether to finish with a local search round the best point.}
  pipeline: {type: pipeline, default: brent, about: That local search.}
example: |
  problem:
    variables: {x: [2.7, 7.5]}
    minimize: sin(x) + sin(10*x/3)
  pipeline: {piyavskii: {lipschitz: 4.29}}
