name: unbound
kind: transform
family: changes of variable
interface: 1
summary: Removes the bounds by a change of variable, for a method that handles none.
description: >
  A range is mapped by the tangent, and a single bound by a hyperbola. The bundled methods all
  handle bounds themselves, and are faster without it when the minimum lies on one.
source: "P. E. Gill, W. Murray and M. H. Wright, Practical Optimization (1981), chapter 7."
handles: [bounds, constraints]
options:
  pipeline: {type: pipeline, default: sqp, removes: [bounds, box], about: Searches in the new variables.}
example: |
  problem:
    variables: {x: [0, 1], y: {lower: 0, start: 3}}
    minimize: (x - 2)^2 + (y - x)^2
  pipeline:
    unbound: {pipeline: bfgs}
