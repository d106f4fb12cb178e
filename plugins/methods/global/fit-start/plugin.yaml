name: fit-start
kind: method
family: global
interface: 1
summary: Finds a start for a fit from its formula and its table, and replaces a poor one.
description: >
  If every parameter has a start, the local search runs from there, and that is all if it leaves
  only noise. Otherwise the model draws parameters at which each part of the formula varies over the
  rows. Those that enter linearly are solved for, the best draws are followed downhill, and each term
  of the best fit is drawn anew while the others are kept. The local search ends the stage.
  A table of more than 2,048 rows is searched on a sample, and a robust loss is at first left out.
  Such evaluations are not part of the cost. Any other problem gets the local search alone.
  Findings: `draws`, `sample_evaluations`.
source: >
  The descent is Golub and Pereyra's variable projection, in Kaufman's form.
needs: [residuals]
handles: [bounds, constraints]
options:
  pipeline: {type: pipeline, default: levenberg-marquardt, about: The local search.}
  patience:
    type: integer
    default: 24
    min: 1
    about: >
      Stop after this many rounds of draws in a row without a better fit, or after an eighth as
      many once the residuals look like noise.
example: |
  problem:
    variables: {x: {start: -1.2}, y: {start: 1}}
    residuals: [10*(y - x^2), 1 - x]
  pipeline: fit-start
