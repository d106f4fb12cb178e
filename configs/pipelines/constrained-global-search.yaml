summary: Restarts of SQP, then a race of global searches, for real variables under constraints.
pipeline:
  - repeat: {from: random, rounds: 15, patience: 15, effort: 40, pipeline: sqp}
  - portfolio:
      patience: 80
      weights: [1, 1, 2]
      pipelines:
        # Feasible regions or basins that lie apart.
        - repeat: {from: random, patience: 15, effort: 100, pipeline: sqp}
        # A better minimum close to the best one.
        - repeat: {from: nearby, patience: 15, effort: 100, chase_target: false, pipeline: sqp}
        # Kinks, steps and very many minima.
        - - differential-evolution: {include_start: false, restarts: 1}
          - repeat: {rounds: 1, effort: 100, pipeline: sqp}
  - repeat: {rounds: 1, effort: 300, pipeline: sqp}
