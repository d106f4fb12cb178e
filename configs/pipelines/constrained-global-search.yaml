summary: Restarts of SQP, then a race of global searches, for real variables under constraints.
pipeline:
  - repeat: {from: random, patience: 15, chase_target: false, pipeline: sqp}
  - portfolio:
      pipelines:
        # Feasible regions or basins that lie apart.
        - repeat: {from: random, patience: 15, pipeline: sqp}
        # A better minimum close to the best one.
        - repeat: {from: nearby, patience: 15, chase_target: false, pipeline: sqp}
        # Kinks, steps and very many minima.
        - [differential-evolution: {include_start: false, restarts: 1}, sqp]
