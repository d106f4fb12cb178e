name: scale
kind: transform
family: changes of variable
interface: 1
summary: Brings the variables, the objective and the constraints near 1.
description: >
  Each is divided by its magnitude at the start, which for a function is how much it changes when
  the variables change by theirs. Findings: `variable_scales`, `objective_scale`,
  `constraint_scales`.
source: "P. E. Gill, W. Murray and M. H. Wright, Practical Optimization (1981), chapter 7."
handles: [bounds, constraints, integers]
options:
  pipeline: {type: pipeline, default: auto, about: Searches the scaled problem.}
example: |
  problem:
    variables: {farads: [1.0e-9, 9.0e-9], ohms: [1000, 90000]}
    minimize: (farads/2.0e-9 - 1)^2 + (ohms*farads/1.0e-4 - 1)^2
  pipeline:
    scale: {pipeline: steepest-descent}
