name: ten-bar-truss
kind: model
family: engineering
interface: 1
summary: The weight of the ten-bar cantilever truss, under limits on stress and displacement.
description: >
  Two bays of 360 in, E = 1e7 psi, 0.1 lb/in³, and 100 kip down at both free lower nodes. Stresses
  stay within 25 ksi and displacements within 2 in, with areas from 0.1 to 35 in². The lightest
  design weighs 5060.85 lb, and a local minimum lies at 5076.67 lb.
example: |
  problem:
    model: ten-bar-truss
  pipeline:
    multistart: {starts: 20, pipeline: sqp}
