name: branch-and-bound
kind: method
family: global
interface: 1
summary: Solves relaxations of the integers and catalogues, and branches where they are not met.
description: >
  For a model that may be evaluated between its allowed values. It tightens bounds from the
  constraints, dives for an early answer, and branches by pseudo-costs. Where `cbc` is built, a linear
  master problem proposes choices too. If the problem is shown to be convex, the result has a `bound`,
  and is `proved` once the bound meets the best value. On any other problem branching is a
  heuristic, which also dives from random starts, and ends when it has long found nothing better.
  Each iteration reports the `bound`, the `nodes` so far, how many are `open`, and the master's
  `rounds`. Findings: `nodes`, `rounds`.
source: >
  P. Belotti and others, Mixed-integer nonlinear optimization, Acta Numerica 22 (2013).
handles: [bounds, constraints, integers]
options:
  pipeline:
    type: pipeline
    removes: [integers]
    may_add: [one-variable, bounds]
    about: >-
      Solves each relaxation, and the real variables once the discrete ones are fixed. If absent,
      `sqp`, or `interior-point` where many variables are free and the model has second derivatives.
  master:
    type: boolean
    default: true
    about: Whether to use a linear master problem, if `cbc` is built.
  nodes:
    type: integer
    default: 1000000
    min: 1
    about: Stop after this many nodes, the master's included.
  gap:
    type: number
    default: 1e-6
    min: 1e-9
    max: 1e-4
    about: A point counts as better only if it gains this share of the objective.
example: |
  problem:
    variables:
      pumps: {type: integer, lower: 1, upper: 12}
      bore: {values: [50, 65, 80, 100, 125, 150]}
    minimize: 900*pumps + 40*bore + 3e12/(pumps^2*bore^4)
  pipeline: branch-and-bound
