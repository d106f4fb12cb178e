name: pareto
kind: method
family: composition
interface: 1
summary: Traces the designs at which no criterion can gain unless another loses.
description: >
  The finding `front` has a row for each of up to 100 designs that no other dominates, with its `x`,
  `criteria` and `margins`. The result is the compromise whose largest weighted shortfall is least,
  where a criterion's shortfall runs from 0 at its best on the front to 1 at its worst; that shortfall
  is the objective. With no options it shares the budget among local descents, interpolation and a
  population, by what each adds to the front, and uses `surrogate` on a costly model. With no budget
  it ends once the front stops growing. Any option asks for a sweep in place of that: it optimises
  each criterion alone, and then solves evenly spaced folds between those extremes.
source: "I. Das and J. E. Dennis, SIAM Journal on Optimization 8 (1998); A. Pascoletti and P. Serafini, Journal of Optimization Theory and Applications 42 (1984)."
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
options:
  points: {type: integer, min: 2, max: 10000, about: "The most folds that a sweep solves; 21 if absent. Each criterion gets at least one."}
  fold:
    type: choice
    choices: [minimax, weighted-sum]
    about: "`minimax`, the usual one, spreads the points evenly. `weighted-sum` misses the concave parts of a front."
  pipeline:
    type: pipeline
    removes: [criteria]
    about: >
      Optimises each criterion alone, and searches on each fold before `finish` does. If absent,
      `auto` does the first, and also the second if there are integers.
  finish:
    type: pipeline
    removes: [criteria, one-variable, box, integers]
    adds: [inequalities]
    about: >
      Solves the smooth form, in which each criterion is a constraint; `sqp` if absent. Not used on a
      problem with integers.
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
