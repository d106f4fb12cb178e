name: worst-case
kind: transform
family: tolerances
interface: 1
summary: Makes the constraints hold for every value of some parameters in their ranges.
description: >
  Each constraint has its own worst values of the parameters. An objective that depends on them
  counts at its worst too. The result shows each constraint's margin at its worst, and each
  parameter where it is most critical. A constraint that depends on several parameters is searched
  along each, and in all together from a sample of their ranges. Each round
  reports the `violation` and the number of `settings` designed for. Finding: `worst_cases`.
source: "J. W. Blankenship and J. E. Falk, Journal of Optimization Theory and Applications 19 (1976)."
handles: [bounds, constraints, integers]
restates: true
rehearse: true
options:
  parameters:
    type: structure
    required: true
    frees_constants: true
    about: >
      For each parameter, its range `[lower, upper]`. A parameter is a constant or a variable of the
      run file; for a variable, `{}` means its bounds.
  pipeline:
    type: pipeline
    removes: [residuals, equations, square, criteria]
    may_add: [one-variable, box]
    about: >
      Solves the problem with each function held at finitely many values of the parameters. If
      absent, `sqp`, or `auto` if there are integers.
  finish:
    type: pipeline
    default: sqp
    removes: [residuals, equations, square, criteria, one-variable, box, integers]
    adds: [inequalities]
    about: >
      Where the objective depends on the parameters, solves the smooth form, in which each of its
      values is a constraint. Not used on a problem with integers.
  search:
    type: pipeline
    default: covering
    removes: [inequalities, equalities, integers, residuals, equations, square, criteria]
    adds: [one-variable, bounds, box]
    about: The global search along one parameter. Every candidate that it leaves is used.
  samples:
    type: integer
    min: 1
    about: >
      With several parameters, the points that are spread over their ranges. A peak that falls
      between them can be missed. By default, 128 for each parameter.
  climb:
    type: pipeline
    default: sqp
    removes: [inequalities, equalities, integers, residuals, equations, square, criteria, one-variable]
    adds: [bounds, box]
    about: The local search in several parameters together, from the highest of those points.
  tolerance:
    type: number
    default: 1.0e-8
    above: 0
    about: The share of its size by which the objective's worst case may exceed the one designed for.
  iterations: {type: integer, min: 1, about: The most rounds. No limit by default.}
example: |
  problem:
    variables: {a: {}, b: {}, t: {}}
    constants: {w: 0}
    minimize: t
    subject_to:
      error: -t <= exp(w) - a - b*w <= t
  pipeline:
    worst-case: {parameters: {w: [0, 1]}}
