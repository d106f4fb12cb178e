name: weighted-sum
kind: transform
family: criteria
interface: 1
summary: Minimises the weighted sum of the criteria.
description: >
  A criterion to raise enters with a minus. The result's objective is the sum. Finding: `scales`.
source: "K. Miettinen, Nonlinear Multiobjective Optimization (1999)."
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
options:
  normalize:
    type: choice
    choices: [none, start, range]
    default: none
    about: >
      What a criterion with no `scale` is divided by: 1, its size at the start, or its range among
      the points that optimise each criterion alone. With `range`, each also counts from its best.
  pipeline: {type: pipeline, default: auto, removes: [criteria], about: Minimises the fold.}
example: |
  problem:
    variables: {width: [2, 10], height: [2, 20]}
    criteria:
      area: {minimize: width*height, scale: 50}
      sag: {minimize: 4000/(width*height^3), scale: 0.5}
    subject_to:
      upright: height <= 4*width
  pipeline: weighted-sum
