summary: Restarts of a neighbourhood search, then a race, for integers and catalogue values.
pipeline:
  - repeat: {from: random, patience: 3, chase_target: false, pipeline: discrete-descent}
  - portfolio:
      patience: 80
      pipelines:
        - repeat: {from: random, patience: 6, pipeline: discrete-descent}
        - repeat: {from: nearby, patience: 6, chase_target: false, pipeline: discrete-descent}
        - [differential-evolution: {include_start: false, restarts: 1}, discrete-descent]
