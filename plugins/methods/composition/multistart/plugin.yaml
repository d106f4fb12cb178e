name: multistart
kind: method
family: composition
interface: 1
summary: Runs a local search from many starts, and lists the distinct minima.
description: >
  It begins with the points that it was given, then draws others. It publishes `minima` (`x`,
  `value`, `hits`), the best first, and `starts` (`from`, `to`, `value`, `cost`). If most minima
  were hit only once, there are probably more.
handles: [bounds, constraints, integers]
options:
  pipeline: {type: pipeline, default: bfgs, about: The local search.}
  starts:
    type: integer
    min: 1
    about: The most searches. If absent, 100.
  patience:
    type: integer
    min: 1
    about: >
      Stop once this many searches in a row have found no new minimum. If absent, 20, unless
      `starts` is given: then all are run.
  width:
    type: integer
    default: 16
    min: 1
    max: 1024
    about: How many searches run side by side and share batches. Raise it to fill many workers.
  sampling:
    type: choice
    choices: [uniform, latin-hypercube, sobol]
    default: sobol
    about: Independent points, one point in each slice of each variable, or Sobol's even sequence.
  separation:
    type: number
    default: 1.0e-3
    min: 0
    below: 1
    about: Two ends are one minimum if they are within this share of each variable's range.
  radius:
    type: number
    default: 4
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 2, lower: -5, upper: 5}
    minimize: (x[1]^2 + x[2] - 11)^2 + (x[1] + x[2]^2 - 7)^2
  pipeline:
    - multistart: {starts: 20, pipeline: bfgs}
