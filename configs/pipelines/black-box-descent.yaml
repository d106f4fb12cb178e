summary: A local search on differences, for a black box with bounds.
pipeline:
  - l-bfgs-b: {memory: 40, tolerance: 1.0e-10}
