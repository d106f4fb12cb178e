summary: A local search inside bounds that spends little on the last digits, for restarts.
pipeline:
  - l-bfgs-b: {memory: 40, tolerance: 1.0e-9, step: 0.1}
