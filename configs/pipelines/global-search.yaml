summary: A race of global searches over a box, each made for another kind of landscape.
pipeline:
  # One run settles most problems whose only trouble is kinks, steps or shallow ripples.
  - cma-es: {step: 0.2, restarts: 0}
  - portfolio:
      patience: 120
      weights: [2, 1, 1, 1, 1]
      pipelines:
        # Rugged funnels.
        - cma-es: {step: 0.2, population: 20, alternate: false, patience: 1}
        # Basins that have nothing to do with each other.
        - repeat: {from: random, patience: 30, effort: 150, pipeline: quick-descent}
        # A better minimum close to the best one.
        - repeat:
            {from: nearby, patience: 20, effort: 150, chase_target: false, pipeline: quick-descent}
        # Variables that act on their own.
        - [coordinate-scan: {cycles: 1}, quick-descent]
        # A bowl beneath ripples.
        - response-surface: {pipeline: quick-descent}
  - repeat: {rounds: 1, effort: 300, pipeline: black-box-descent}
