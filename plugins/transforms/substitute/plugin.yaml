name: substitute
kind: transform
family: changes of variable
interface: 1
summary: Searches in the logarithm, a power or an affine image of chosen variables.
description: >
  The formulas and the result stay in the variables of the run file.
source: "P. E. Gill, W. Murray and M. H. Wright, Practical Optimization (1981), chapter 7."
handles: [bounds, constraints, integers]
rehearse: true
options:
  variables:
    type: structure
    about: >
      For each variable or vector, the new variable: `log`, `sqrt`, `reciprocal`, or a map. The
      map has `map` (one of these words, or `affine`) or `power`, which is applied to
      (x - `origin`) / `unit`; these two are 0 and 1 unless given. If absent, every variable whose
      lower bound is positive gets `log`.
  pipeline: {type: pipeline, default: auto, about: Searches in the new variables.}
example: |
  problem:
    variables: {rate: [1.0e-9, 1000], area: [0.1, 50]}
    minimize: log(rate/2.0e-6)^2 + area + 4/area
  pipeline:
    substitute:
      variables: {rate: log, area: reciprocal}
      pipeline: bfgs
