name: auto
kind: method
family: composition
interface: 1
summary: Chooses a pipeline from the problem's traits. The default.
description: >
  A cheap local search comes first, then a wider one where there is reason to doubt its answer.
  Without a target it stops once restarts stop finding better points; with one it goes on to the
  budget. `ravine check` prints the choice, which is made of ordinary stages and recipes.
  Finding: `pipeline`.
handles: [bounds, constraints, integers]
rehearse: true
example: |
  problem:
    variables: {r: [1, 20], h: [1, 40]}
    minimize: 2*pi*r*(r + h)
    subject_to:
      - pi*r^2*h >= 330
  pipeline: auto
