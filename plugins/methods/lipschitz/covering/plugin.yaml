name: covering
kind: method
family: lipschitz
interface: 1
summary: Finds all the local minima in a range, by a grid and a search in each dip.
description: >
  Publishes the table `minima`, the best first, and leaves them all to the next stage. With
  `lipschitz`, it publishes how near the global minimum's value is `guaranteed_accuracy`.
source: Yu. G. Evtushenko, USSR Computational Mathematics and Mathematical Physics 11 (1971).
needs: [one-variable, box]
handles: [bounds]
rehearse: true
options:
  points: {type: integer, default: 101, min: 3, max: 10000000, about: "The points of the grid, unless `accuracy` sets them."}
  lipschitz: {type: number, above: 0, about: "L, a bound on the size of the slope. If absent, nothing is guaranteed."}
  accuracy: {type: number, above: 0, about: "ε, the error in the objective that the grid alone may leave. Its step is then 2ε/L."}
  pipeline: {type: pipeline, default: brent, about: Refines each dip.}
  shared_budget:
    type: integer
    min: 1
    max: 10000000
    about: >
      Evaluations for all the dips together, shared so that the sum of their final lengths is least.
      If absent, each is refined in full.
example: |
  problem:
    variables: {x: [2.7, 7.5]}
    minimize: sin(x) + sin(10*x/3)
  pipeline: {covering: {lipschitz: 4.34, accuracy: 0.1}}
