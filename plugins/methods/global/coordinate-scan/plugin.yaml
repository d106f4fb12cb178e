name: coordinate-scan
kind: method
family: global
interface: 1
summary: Scans each variable in turn over its whole range, and moves to the lowest dip.
description: >
  Where the variables act largely on their own, it finds the best of very many minima at a cost
  that grows only with n. Its answer is as coarse as its grid: follow it with a local method.
handles: [bounds, inequalities, integers]
options:
  nodes: {type: integer, default: 60, min: 2, max: 100000, about: Points in the scan of one variable.}
  dips: {type: integer, default: 4, min: 1, max: 40, about: How many dips of a scan are refined.}
  cycles:
    type: integer
    min: 1
    about: The most passes over all variables. By default, until one finds no better point.
  radius:
    type: number
    default: 2
    above: 0
    about: Where a bound is missing, look this many of the variable's magnitudes from the start.
example: |
  problem:
    variables:
      x: {size: 10, lower: -500, upper: 500}
    minimize: sum(i = 1..10, -x[i]*sin(sqrt(abs(x[i]))))
  pipeline: [coordinate-scan, bfgs]
