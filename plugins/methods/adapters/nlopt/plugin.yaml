name: nlopt
kind: method
family: adapters
interface: 1
summary: The algorithms of the NLopt library by name, among them BOBYQA, COBYLA, DIRECT and MMA.
description: |
  Local, from values alone: `bobyqa`, `cobyla`, `newuoa`, `nelder-mead`, `subplex`, `praxis`.
  Local, with gradients: `mma`, `ccsaq`, `slsqp`, `l-bfgs`, `truncated-newton`, `variable-metric`,
  `auglag`. Global, in a finite box: `direct`, `direct-l`, `crs`, `mlsl`, `isres`, `esch`.

  `cobyla`, `slsqp`, `auglag` and `isres` take any constraints; `mma` and `ccsaq` take inequalities.
  All but `newuoa` take bounds. NLopt asks for one point at a time, so more workers speed up only
  its difference gradients.
source: S. G. Johnson, The NLopt nonlinear-optimization package.
handles: [bounds, constraints]
rehearse: true
options:
  algorithm:
    type: choice
    choices: [bobyqa, cobyla, newuoa, nelder-mead, subplex, praxis, mma, ccsaq, slsqp, l-bfgs,
              truncated-newton, variable-metric, auglag, direct, direct-l, crs, mlsl, isres, esch]
    about: Which algorithm to run. If absent, `bobyqa`, or `cobyla` where there are constraints.
  step:
    type: number
    above: 0
    about: >-
      The first step of a local algorithm, as a share of each variable's magnitude. If absent, what
      the stage before advises, or else 0.25.
  tolerance:
    type: number
    default: 1e-9
    above: 0
    below: 1
    about: Stop when steps fall below this share of each variable's magnitude.
  population:
    type: integer
    min: 2
    max: 1000000
    about: The number of points that `crs`, `mlsl` and `isres` sample. If absent, NLopt chooses.
  patience:
    type: integer
    min: 1
    about: >-
      Stop after this many points in a row without progress. If absent, 500 for each variable, and
      1000 more.
example: |
  problem:
    variables: {x: [-2, 2], y: [-2, 2]}
    minimize: (x - 1)^2 + (y - 2)^2
    subject_to: {disc: x^2 + y^2 <= 1}
  pipeline:
    - nlopt: {algorithm: cobyla}
