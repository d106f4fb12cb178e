summary: Checks a point, and takes up the search with ever sturdier methods while it is no minimum.
pipeline:
  fallback:
    pipelines:
      - verify
      # For a saddle, or a valley too narrow for a limited memory.
      - [sqp, verify]
      # For kinks, steps, noise and the edge of failed points, where differences mislead.
      - [{cma-es: {restarts: 0, step: 0.02}}, verify]
