name: main-criterion
kind: transform
family: criteria
interface: 1
summary: Optimises one criterion, and holds the others to limits.
description: >
  The result's objective is the main criterion, and each limit is shown as a constraint.
  Finding: `limits`.
source: "Y. Y. Haimes, L. S. Lasdon and D. A. Wismer, IEEE Transactions on Systems, Man, and Cybernetics 1 (1971)."
needs: [criteria]
handles: [bounds, constraints, integers]
restates: true
rehearse: true
options:
  main: {type: text, about: "The criterion to optimise. If absent, the first that has no limit."}
  limits:
    type: structure
    about: >
      For each other criterion, the worst value allowed, in its own units. One that is left out must
      be no worse than at the start.
  pipeline:
    type: pipeline
    default: auto
    removes: [criteria]
    adds: [inequalities]
    about: Optimises the main criterion under the limits.
example: |
  problem:
    variables: {width: [2, 10], height: [2, 20]}
    criteria:
      area: {minimize: width*height, scale: 50}
      sag: {minimize: 4000/(width*height^3), scale: 0.5}
    subject_to:
      upright: height <= 4*width
  pipeline:
    main-criterion: {main: area, limits: {sag: 0.5}}
