name: enumerate
kind: method
family: global
interface: 1
summary: Tries every combination of the integers and catalogue values.
description: >
  For a small space in which every variable is discrete. The model may be any black box. Once every
  point is tried, the best is proved optimal, or it is proved that none is feasible. There is no
  proof if the values are noisy, or if a model other than formulas failed at some point.
needs: [integers, box]
handles: [bounds, constraints, integers]
rehearse: true
example: |
  problem:
    variables:
      driver: {type: integer, lower: 12, upper: 60}
      driven: {type: integer, lower: 12, upper: 120}
    minimize: abs(driven/driver - pi)
  pipeline: enumerate
