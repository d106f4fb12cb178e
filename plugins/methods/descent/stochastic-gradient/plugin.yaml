name: stochastic-gradient
kind: method
family: descent
interface: 1
summary: Descent on noisy values, by wide differences and harmonic steps.
description: >
  Each iteration costs 2n + 1 values. Under noise no test can tell that it has arrived, so it runs
  its `iterations` and answers with its last point, not its luckiest. It reports the `step`, the
  `probe`, and the largest `divisor` of a gain.
source: >
  J. Kiefer and J. Wolfowitz, Annals of Mathematical Statistics 23 (1952); H. Kesten, the same
  journal, 29 (1958).
handles: [bounds]
rehearse: true
options:
  gain:
    type: number
    above: 0
    about: The a of the steps a/k. If absent, twice the inverse curvature along each axis.
  kesten:
    type: boolean
    default: false
    about: Shrink a variable's gain only when its slope changes sign.
  step:
    type: number
    above: 0
    about: The longest move along an axis. If absent, a quarter of each variable's magnitude.
  probe:
    type: number
    default: 0.25
    above: 0
    about: How far the first differences reach to each side, as a share of `step`.
  tolerance:
    type: number
    default: 1.0e-8
    min: 0
    about: >
      Stop when the whole gain would move no variable by more than this share of its magnitude.
  iterations:
    type: integer
    default: 2000
    min: 1
    about: The most iterations.
example: |
  problem:
    variables:
      x: {size: 2, start: 10}
    minimize: 8*x[1]^2 + 4*x[1]*x[2] + 5*x[2]^2
  pipeline: stochastic-gradient
