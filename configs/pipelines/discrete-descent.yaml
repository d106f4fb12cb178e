summary: A local search over integers and catalogue values, with SQP on the real variables.
pipeline:
  - neighbourhood-search: {effort: 100, pipeline: sqp}
