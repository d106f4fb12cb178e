summary: Restarts of a neighbourhood search, then a race, for integers and catalogue values.
pipeline:
  - repeat: {from: random, patience: 3, chase_target: false, pipeline: neighbourhood-search}
  - portfolio:
      pipelines:
        - repeat: {from: random, patience: 6, pipeline: neighbourhood-search}
        - repeat: {from: nearby, patience: 6, chase_target: false, pipeline: neighbourhood-search}
        - [differential-evolution: {include_start: false, restarts: 1}, neighbourhood-search]
