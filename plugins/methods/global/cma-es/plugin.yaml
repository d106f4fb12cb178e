name: cma-es
kind: method
family: global
interface: 1
summary: The covariance matrix adaptation evolution strategy, active, with restarts.
description: >
  Learns the shape of the landscape from the ranks of random samples, so it copes with narrow
  valleys in any direction, kinks, steps, ripples and noise. It suits up to about a hundred
  variables. Restarts alternate between growing and small populations. Inequalities are met by
  ranking feasible points first; where several are active, wrap it in `augmented-lagrangian`.
  Under noise the answer is the mean of the distribution. Finding: `restarts`.
source: >
  N. Hansen, The CMA Evolution Strategy: A Tutorial, arXiv:1604.00772 (2016); N. Hansen,
  Benchmarking a BI-population CMA-ES on the BBOB-2009 function testbed, GECCO (2009);
  O. Krause, D. R. Arbonès and C. Igel, CMA-ES with optimal covariance update and storage
  complexity, NIPS (2016).
handles: [bounds, inequalities]
options:
  population:
    type: integer
    min: 4
    max: 100000
    about: Points in a generation of the first run. By default 4 + 3 ln n.
  step:
    type: number
    above: 0
    about: >
      The first standard deviation, as a share of each variable's range.
      By default what the stage before advises, or else 0.2.
  tolerance:
    type: number
    default: 1e-11
    min: 0
    about: A run ends when every standard deviation is below this share of its range.
  restarts: {type: integer, min: 0, about: The most restarts. By default there is no limit.}
  patience:
    type: integer
    default: 2
    min: 1
    about: >
      Stop after this many doublings of the population in a row without a better point. If the
      run has a target, the restarts go on.
  alternate:
    type: boolean
    default: true
    about: Put runs with small populations and short steps between the growing ones.
  radius:
    type: number
    default: 2
    above: 0
    about: Where a bound is missing, draw points this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 5, lower: -5, upper: 5}
    minimize: sum(i = 1..5, 10^i*abs(x[i] - 1)^1.5)
  pipeline: cma-es
