name: pareto
kind: method
family: composition
interface: 1
summary: Traces the designs at which no criterion can gain unless another loses.
description: >
  It optimises each criterion alone, and then sweeps a fold between those extremes. The finding
  `front` has a row for each design that no other dominates, with its `x` and its `criteria`. The
  result is the compromise whose largest weighted shortfall is least, where a criterion's shortfall
  runs from 0 at its best to 1 at its worst among the extremes; that shortfall is the objective.
source: "I. Das and J. E. Dennis, SIAM Journal on Optimization 8 (1998); A. Pascoletti and P. Serafini, Journal of Optimization Theory and Applications 42 (1984)."
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
options:
  points: {type: integer, default: 21, min: 2, max: 10000, about: The most folds to solve. Each criterion gets at least one.}
  fold:
    type: choice
    choices: [minimax, weighted-sum]
    default: minimax
    about: "`minimax` spreads the points evenly. `weighted-sum` misses the concave parts of a front."
  pipeline:
    type: pipeline
    removes: [criteria]
    about: >
      Optimises each criterion alone, and searches on each fold before `finish` does. If absent,
      `auto` does the first, and also the second if there are integers.
  finish:
    type: pipeline
    default: sqp
    removes: [criteria, one-variable, box, integers]
    adds: [inequalities]
    about: >
      Solves the smooth form, in which each criterion is a constraint. Not used on a problem with
      integers.
example: |
  problem:
    variables: {width: [2, 10], height: [2, 20]}
    criteria:
      area: {minimize: width*height, scale: 50}
      sag: {minimize: 4000/(width*height^3), scale: 0.5}
    subject_to:
      upright: height <= 4*width
  pipeline:
    pareto: {points: 9}
