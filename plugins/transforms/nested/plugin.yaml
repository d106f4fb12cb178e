name: nested
kind: method
family: composition
interface: 1
summary: Minimises over some variables the minimum over the others.
description: >
  Use it when the problem is easy in some variables once the others are fixed: linear
  coefficients under nonlinear ones, or sizes under a choice of integers. The inner level meets the
  constraints. Each inner run is reported, with its `inner_cost`.
source: "A. M. Geoffrion, Management Science 16 (1970)."
handles: [bounds, constraints, integers]
rehearse: true
options:
  inner:
    type: texts
    about: >
      The inner variables or vectors. If absent, the continuous ones of a problem with integers, and
      otherwise the last.
  outer_constraints:
    type: texts
    about: The constraints that only the outer variables affect, and so the outer level must meet.
  pipeline:
    type: pipeline
    default: auto
    removes: [inequalities, equalities, integers, residuals, equations, square, criteria]
    may_add: [one-variable, box, inequalities, equalities, integers]
    about: Searches the outer variables.
  inner_pipeline:
    type: pipeline
    default: sqp
    removes: [inequalities, equalities, integers, residuals, equations, square, criteria]
    may_add: [one-variable, box, inequalities, equalities, integers]
    about: Searches the inner variables, for each value of the outer ones.
example: |
  problem:
    variables: {a: [-5, 5], b: [-5, 5]}
    minimize: (1 - a)^2 + 100*(b - a^2)^2
  pipeline:
    nested: {inner: [b], pipeline: brent, inner_pipeline: bfgs}
