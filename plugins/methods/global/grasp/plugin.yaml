name: grasp
kind: method
family: global
interface: 1
summary: Greedy randomised adaptive search, on a grid that grows ever finer.
description: >
  For a cheap objective with many minima and a few variables of like range. More `iterations` give
  more digits, and more `starts` more certainty. It reports the value `constructed`, the value
  `improved` and the step `h`, and publishes `starts` (`from`, `to`, `value`, `cost`).
source: >
  M. J. Hirsch, C. N. Meneses, P. M. Pardalos and M. G. C. Resende, Optimization Letters 1 (2007).
handles: [bounds]
options:
  starts:
    type: integer
    default: 20
    min: 1
    about: How many random points to search from.
  iterations:
    type: integer
    default: 200
    min: 1
    about: The iterations from each start.
  patience:
    type: integer
    default: 20
    min: 1
    about: The step is halved after this many iterations without a new best point.
  directions:
    type: integer
    default: 30
    min: 1
    about: The most directions that the improving phase tries from one point.
  alpha:
    type: number
    default: 0.4
    min: 0
    max: 1
    about: How random the constructing phase is, from 0 for greedy to 1.
  line_nodes:
    type: integer
    default: 64
    min: 1
    about: How many nodes a scan reaches to each side.
  radius:
    type: number
    default: 4
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 2, lower: -5.12, upper: 5.12, start: 3}
    minimize: sum(i = 1..2, x[i]^2 + 10 - 10*cos(2*pi*x[i]))
  pipeline:
    - grasp: {starts: 5, iterations: 500}
